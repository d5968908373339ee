import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { capture, ScriptError } from './commands.mjs';
import { fromRoot } from './paths.mjs';
import { findPython } from './python.mjs';

const VERSION = '3.4.1';
const WHEEL_SHA256 = '0ccd7b73fe8a72e2729784253c982e75d1790e0a8c71f302eb5a1fb1dd3a8a90';
const VENDORED = fromRoot('vendor', `eigen-${VERSION}`);
const SYSTEM_FOLDERS = ['/usr/include/eigen3', '/usr/local/include/eigen3', '/opt/homebrew/include/eigen3'];

// The wheel carries no licence file, only the notice at the top of each header.
const LICENCE_NOTICE = `Eigen ${VERSION} (https://eigen.tuxfamily.org), unmodified. Copyright its authors, named in each file.

Eigen is subject to the terms of the Mozilla Public License, v. 2.0, available at
https://mozilla.org/MPL/2.0/. A few files carry a BSD or Apache 2.0 notice instead, at their top.
quasinorm is compiled with EIGEN_MPL2_ONLY, which excludes any code under a stricter licence.
This folder is the source form of the Eigen code in quasinorm's binaries.
`;

const holdsEigen = (folder) => existsSync(path.join(folder, 'Eigen', 'Core'));

function downloadWheel(python, folder) {
  const pip = ['-m', 'pip', 'download', '--no-deps', '--only-binary', ':all:', '--ignore-requires-python'];
  capture(python, [...pip, '--dest', folder, `cmeel-eigen==${VERSION}`]);
  const wheel = path.join(folder, readdirSync(folder)[0]);
  const hash = createHash('sha256').update(readFileSync(wheel)).digest('hex');
  if (hash !== WHEEL_SHA256) {
    throw new ScriptError(`${path.basename(wheel)} has SHA-256 ${hash}; expected ${WHEEL_SHA256}.`);
  }
  return wheel;
}

/** Puts the pinned release under vendor/, unless it is there, and returns its include folder. */
export function vendorEigen() {
  if (holdsEigen(VENDORED)) return VENDORED;
  console.error(`Fetching Eigen ${VERSION} with pip.`);
  const python = findPython();
  mkdirSync(VENDORED, { recursive: true });
  const scratch = mkdtempSync(`${VENDORED}-download-`);
  try {
    capture(python, ['-m', 'zipfile', '-e', downloadWheel(python, scratch), scratch]);
    writeFileSync(path.join(VENDORED, 'LICENSE'), LICENCE_NOTICE);
    // One rename, so that an interrupted run cannot leave half of the headers behind.
    renameSync(path.join(scratch, 'cmeel.prefix/include/eigen3/Eigen'), path.join(VENDORED, 'Eigen'));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return VENDORED;
}

/** The folder to build against: EIGEN3_INCLUDE_DIR, else the pinned release, else the system's copy. */
export function eigenIncludeFolder() {
  const override = process.env.EIGEN3_INCLUDE_DIR;
  if (override) {
    if (holdsEigen(override)) return path.resolve(override);
    throw new ScriptError(`EIGEN3_INCLUDE_DIR is ${override}, which does not hold Eigen/Core.`);
  }
  try {
    return vendorEigen();
  } catch (error) {
    const system = SYSTEM_FOLDERS.find(holdsEigen);
    if (!system) {
      throw new ScriptError(
        `${error.message}\nNo Eigen: install pip or Eigen 3.4, or set EIGEN3_INCLUDE_DIR.`,
      );
    }
    console.error(`${error.message}\nUsing the system's Eigen in ${system} instead.`);
    return system;
  }
}

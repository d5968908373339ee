import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import path from 'node:path';
import { capture, packageCommand } from '../../../scripts/support/commands.mjs';
import { filesUnder } from '../../../scripts/support/stamps.mjs';

const MAX_MEGABYTES = 15;
const LICENCES = ['LICENSE', 'licenses/MPL-2.0.txt', 'licenses/Apache-2.0.txt'];

/** Checks what a tarball holds, its size, and what the package linters make of it. */
export function checkContents(tarball) {
  const listing = capture('tar', ['-tzf', tarball]).trim().split('\n');
  const files = listing.map((entry) => path.posix.relative('package', entry));
  const wanted = [...LICENCES, 'binding.gyp', ...['prebuilds', 'native', 'vendor'].flatMap(filesUnder)];
  assert.deepEqual(
    wanted.filter((file) => !files.includes(file)),
    [],
    'Files are missing from the tarball.',
  );
  assert.ok(
    files.some((file) => /^vendor\/eigen-[\d.]+\/LICENSE$/.test(file)),
    "Eigen's notice is missing.",
  );
  assert.deepEqual(
    files.filter((file) => /^(build|test|bench|src|lib|\.\w+)\//.test(file)),
    [],
  );
  assert.match(capture('tar', ['-tvzf', tarball, 'package/dist/src/cli/main.js']), /^-rwxr.xr.x/);

  const megabytes = statSync(tarball).size / 1e6;
  assert.ok(megabytes < MAX_MEGABYTES, `The tarball is ${megabytes} MB.`);
  const binaries = files.filter((file) => file.endsWith('.node')).length;
  console.log(`The tarball is ${megabytes.toFixed(1)} MB. Binaries in it: ${binaries}.`);

  capture(process.execPath, [packageCommand('publint'), 'run', tarball, '--strict']);
  capture(process.execPath, [packageCommand('@arethetypeswrong/cli', 'attw'), tarball]);
  console.log('publint and arethetypeswrong are clean.');
}

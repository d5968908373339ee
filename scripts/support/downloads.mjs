// Packages that only a check needs, or that are for another platform, so that npm ci should not install them.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { capture, runNpm, ScriptError } from './commands.mjs';
import { fromRoot } from './paths.mjs';
import { findPython } from './python.mjs';

/** The folder .cache/downloads/<name>. If it is missing, `unpack(scratch, contents)` fills `contents` first. */
function cached(name, unpack) {
  const folder = fromRoot('.cache', 'downloads', name.replace('/', '-'));
  if (existsSync(folder)) return folder;
  console.error(`Fetching ${name} into .cache/downloads.`);
  mkdirSync(path.dirname(folder), { recursive: true });
  const scratch = mkdtempSync(`${folder}-partial-`);
  try {
    const contents = path.join(scratch, 'contents');
    mkdirSync(contents);
    unpack(scratch, contents);
    // One rename, so that an interrupted run cannot leave half of a package behind.
    renameSync(contents, folder);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}

const archiveIn = (folder, extension) =>
  path.join(
    folder,
    readdirSync(folder).find((name) => name.endsWith(extension)),
  );

/** Unpacks `name@version`, without its dependencies, and runs none of its scripts. */
export const npmPackage = (spec) =>
  cached(spec, (scratch, contents) => {
    runNpm(['pack', spec], { cwd: scratch, stdio: 'pipe' });
    capture('tar', ['-xzf', archiveIn(scratch, '.tgz'), '-C', contents, '--strip-components=1']);
  });

/** Unpacks the wheel of `name==version` for a platform tag. Its files lose their modes. */
export const pythonWheel = (requirement, tag) =>
  cached(`${requirement}-${tag}`, (scratch, contents) => {
    const pip = ['-m', 'pip', 'download', '--no-deps', '--only-binary', ':all:', '--platform', tag];
    capture(findPython(), [...pip, '--dest', scratch, requirement]);
    capture(findPython(), ['-m', 'zipfile', '-e', archiveIn(scratch, '.whl'), contents]);
  });

function debianMirror() {
  const filters = ['Origin: Debian', 'Label: Debian'];
  const [mirror] = capture('apt-get', ['indextargets', '--format', '$(REPO_URI)', ...filters]).split('\n');
  if (!mirror) throw new ScriptError('apt knows no Debian mirror. On Debian, run apt-get update.');
  return mirror;
}

/** Unpacks a package of any Debian release, from the system's mirror. The system's own apt state is not touched. */
export const debianPackage = (name, release, architecture) =>
  cached(`${name}-${release}-${architecture}`, (scratch, contents) => {
    const sources = path.join(scratch, 'sources.list');
    const keyring = '/usr/share/keyrings/debian-archive-keyring.gpg';
    writeFileSync(sources, `deb [signed-by=${keyring}] ${debianMirror()} ${release} main\n`);
    const lists = path.join(scratch, 'lists');
    mkdirSync(path.join(lists, 'partial'), { recursive: true });
    const options = [
      `APT::Architecture=${architecture}`,
      `APT::Architectures=${architecture}`,
      `Dir::Etc::SourceList=${sources}`,
      `Dir::Etc::SourceParts=${contents}`,
      `Dir::State::Lists=${lists}`,
      `Dir::Cache=${scratch}`,
    ].flatMap((option) => ['-o', option]);
    capture('apt-get', [...options, 'update']);
    capture('apt-get', [...options, 'download', `${name}:${architecture}/${release}`], { cwd: scratch });
    capture('dpkg-deb', ['--extract', archiveIn(scratch, '.deb'), contents]);
  });

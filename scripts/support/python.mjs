import { mkdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import path from 'node:path';
import { run, ScriptError, succeeds } from './commands.mjs';
import { fromRoot } from './paths.mjs';
import { unlessUpToDate } from './stamps.mjs';

export function findPython() {
  const python = [process.env.PYTHON, 'python3', 'python'].find(
    (name) => name && succeeds(name, ['--version']),
  );
  if (!python) throw new ScriptError('Python 3 was not found. Install it, or set PYTHON to its path.');
  return python;
}

/**
 * Makes the virtual environment .cache/<name> from a pinned requirements file, unless it is up to date.
 * Returns a function from a command's name to its path in that environment.
 */
export function virtualEnvironment(name, requirements) {
  mkdirSync(fromRoot('.cache'), { recursive: true });
  const folder = path.join(realpathSync(fromRoot('.cache')), name);
  const commandPath = (command) =>
    path.join(folder, process.platform === 'win32' ? 'Scripts' : 'bin', command);
  // An environment holds absolute paths, so a moved checkout needs a new one.
  unlessUpToDate(
    path.join(folder, '.stamp'),
    `${folder} ${readFileSync(fromRoot(requirements), 'utf8')}`,
    () => {
      console.error(`Installing ${requirements} into .cache/${name}.`);
      rmSync(folder, { recursive: true, force: true });
      run(findPython(), ['-m', 'venv', folder]);
      run(commandPath('python'), [
        '-m',
        'pip',
        'install',
        '-q',
        '--disable-pip-version-check',
        '-r',
        requirements,
      ]);
    },
  );
  return commandPath;
}

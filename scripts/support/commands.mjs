import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { fromRoot, root } from './paths.mjs';

/** A failure whose message tells the user all they need, so that a stack trace would be noise. */
export class ScriptError extends Error {}

/** Runs a command in the package root, and throws unless it exits with 0. */
export function run(command, args, { env, ...options } = {}) {
  const result = spawnSync(command, args, {
    cwd: root,
    stdio: 'inherit',
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    env: { ...process.env, ...env },
    ...options,
  });
  if (result.status === 0) return result;
  const cause = result.error?.message ?? result.signal ?? `exit code ${result.status}`;
  const captured = `${result.stdout ?? ''}${result.stderr ?? ''}`;
  throw new ScriptError(`${captured}\`${[command, ...args].join(' ')}\` failed (${cause})`);
}

/** Like `run`, but returns the standard output, and shows what was printed only on failure. */
export const capture = (command, args, options) => run(command, args, { ...options, stdio: 'pipe' }).stdout;

export const succeeds = (command, args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;

export function runNpm(args, options) {
  // Under `npm run`, npm names its own script. On Windows, `npm` is a batch file that needs a shell.
  const script = process.env.npm_execpath;
  if (script?.endsWith('npm-cli.js')) return run(process.execPath, [script, ...args], options);
  return run('npm', args, { shell: process.platform === 'win32', ...options });
}

/** The script behind a dependency's command, to be started with `process.execPath` on any platform. */
export function packageCommand(packageName, commandName = packageName) {
  const folder = fromRoot('node_modules', packageName);
  const { bin } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));
  return path.join(folder, typeof bin === 'string' ? bin : bin[commandName]);
}

/** Runs the body of a script, and turns a `ScriptError` into its message and exit code 1. */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof ScriptError) && !error.code?.startsWith?.('ERR_PARSE_ARGS')) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}

import { closeSync, openSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { run, ScriptError } from '../../../scripts/support/commands.mjs';
import { fromRoot } from '../../../scripts/support/paths.mjs';
import { unlessUpToDate } from '../../../scripts/support/stamps.mjs';

const PREFIX = fromRoot('.cache', 'wine');
// Without the overrides, a new prefix offers to download .NET and a browser engine.
const WINE = { WINEPREFIX: PREFIX, WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree,mshtml=' };

/** Like `capture`, for a Windows program. Its output goes through a file, since Node under Wine fails on a pipe. */
export function captureUnderWine(program, args, options) {
  const env = { ...options.env, ...WINE };
  // Node refuses to start on the Windows 7 that Wine reports by default.
  unlessUpToDate(path.join(PREFIX, '.version'), 'win10', () =>
    run('wine', ['winecfg', '-v', 'win10'], { ...options, env, stdio: 'ignore' }),
  );
  const log = path.join(options.cwd, 'wine.log');
  const output = openSync(log, 'w');
  try {
    run('wine', [program, ...args], { ...options, env, stdio: ['ignore', output, output] });
    return readFileSync(log, 'utf8');
  } catch (error) {
    throw new ScriptError(`${readFileSync(log, 'utf8')}${error.message}`);
  } finally {
    closeSync(output);
  }
}

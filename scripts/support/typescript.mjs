import { rmSync } from 'node:fs';
import { packageCommand, run } from './commands.mjs';
import { bundleMainEntry } from './main-entry.mjs';
import { fromRoot } from './paths.mjs';
import { fingerprint, unlessUpToDate } from './stamps.mjs';

export function compileTypeScript() {
  const inputs = fingerprint([
    'lib',
    'src',
    'tsconfig.json',
    'package-lock.json',
    'scripts/support/main-entry.mjs',
  ]);
  unlessUpToDate(fromRoot('dist', '.stamp'), inputs, () => {
    console.error('Compiling TypeScript.');
    // tsc would leave the output of deleted sources behind.
    rmSync(fromRoot('dist'), { recursive: true, force: true });
    run(process.execPath, [packageCommand('typescript', 'tsc')]);
    bundleMainEntry();
  });
}

import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { packageCommand, run } from './commands.mjs';
import { fromRoot, root } from './paths.mjs';
import { fingerprint, unlessUpToDate } from './stamps.mjs';

/**
 * Replaces the main entry point by one file, since finding and compiling over a hundred would take most of an
 * import's time. lib/ stays outside it, so that every entry point shares one addon and one error class.
 */
function bundleMainEntry() {
  const { outputFiles } = createRequire(import.meta.url)('esbuild').buildSync({
    absWorkingDir: root,
    entryPoints: ['src/index.ts'],
    // Paths to lib/ are made relative to this, and dist/ has the same layout.
    outfile: 'src/index.js',
    write: false,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    external: ['./lib/*'],
    logLevel: 'warning',
  });
  writeFileSync(fromRoot('dist', 'src', 'index.js'), outputFiles[0].contents);
}

export function compileTypeScript() {
  const inputs = fingerprint(['lib', 'src', 'tsconfig.json', 'package-lock.json', 'scripts/support/typescript.mjs']);
  unlessUpToDate(fromRoot('dist', '.stamp'), inputs, () => {
    console.error('Compiling TypeScript.');
    // tsc would leave the output of deleted sources behind.
    rmSync(fromRoot('dist'), { recursive: true, force: true });
    run(process.execPath, [packageCommand('typescript', 'tsc')]);
    bundleMainEntry();
  });
}

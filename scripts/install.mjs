// npm's install hook. An installed package loads a prebuilt addon or compiles one with node-gyp.
// A development checkout is built by scripts/build.mjs instead, which the package does not ship.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { main, run } from './support/commands.mjs';
import { gypEnvironment } from './support/gyp.mjs';
import { fromRoot } from './support/paths.mjs';

await main(() => {
  if (existsSync(fromRoot('scripts', 'build.mjs'))) return;
  const nodeGypBuild = createRequire(import.meta.url).resolve('node-gyp-build/bin.js');
  run(process.execPath, [nodeGypBuild], { env: gypEnvironment() });
});

// npm's install hook: compiles the addon with node-gyp if asked to, or if no binary in the package loads.
// A development checkout is built by scripts/build.mjs instead, which the package does not ship.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { main, run, ScriptError, succeeds } from './support/commands.mjs';
import { gypEnvironment } from './support/gyp.mjs';
import { fromRoot } from './support/paths.mjs';

const isForced = ['true', 'quasinorm'].includes(process.env.npm_config_build_from_source);

/** Asks the package's own loader, in another process, since a binary for the wrong system may crash it. */
function loads() {
  const probe = 'delete process.env.QUASINORM_ISA; require(process.argv[1]).nativeInfo()';
  return succeeds(process.execPath, ['-e', probe, fromRoot('dist', 'lib', 'addon.js')]);
}

function compile() {
  const nodeGypBuild = createRequire(import.meta.url).resolve('node-gyp-build/bin.js');
  try {
    run(process.execPath, [nodeGypBuild], {
      env: { ...gypEnvironment(), npm_config_build_from_source: 'true' },
    });
  } catch {
    const reason = isForced
      ? 'A build from source was asked for'
      : `No prebuilt binary loads on ${process.platform}-${process.arch}`;
    throw new ScriptError(
      `${reason}, and compiling quasinorm failed. It needs x64 or arm64, a C++17 compiler, make and Python 3.`,
    );
  }
}

await main(() => {
  if (existsSync(fromRoot('scripts', 'build.mjs'))) return;
  if (isForced || !loads()) compile();
});

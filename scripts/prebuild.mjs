// Builds this platform's binary into prebuilds/ with prebuildify and the system's own compiler.
import { cpSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { main, packageCommand, run } from './support/commands.mjs';
import { installDependencies } from './support/dependencies.mjs';
import { vendorEigen } from './support/eigen.mjs';
import { gypEnvironment } from './support/gyp.mjs';
import { fromRoot } from './support/paths.mjs';

await main(() => {
  installDependencies();
  vendorEigen();
  // node-gyp would wipe the development build, so it works on a copy.
  const copy = mkdtempSync(path.join(tmpdir(), 'quasinorm-'));
  try {
    for (const entry of ['binding.gyp', 'package.json', 'native', 'scripts', 'vendor'])
      cpSync(fromRoot(entry), path.join(copy, entry), { recursive: true });
    symlinkSync(fromRoot('node_modules'), path.join(copy, 'node_modules'), 'junction');
    const isLinux = process.platform === 'linux';
    const flags = [
      '--napi',
      '--strip',
      '--name',
      'quasinorm',
      '--target',
      process.versions.node,
      ...(isLinux ? ['--tag-libc'] : []),
    ];
    const runtime = isLinux && { LDFLAGS: '-static-libstdc++ -static-libgcc -Wl,--exclude-libs,ALL' };
    run(process.execPath, [packageCommand('prebuildify'), ...flags], {
      cwd: copy,
      env: { ...gypEnvironment(), ...runtime },
    });
    cpSync(path.join(copy, 'prebuilds'), fromRoot('prebuilds'), { recursive: true });
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
});

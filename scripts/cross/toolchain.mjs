// Zig, from PyPI: one Clang with the C and C++ runtimes of every platform.
import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { capture, ScriptError } from '../support/commands.mjs';
import { fromRoot, root } from '../support/paths.mjs';
import { virtualEnvironment } from '../support/python.mjs';

/** The runtimes that are linked in, and where Zig keeps their licences. */
const LICENCES = {
  'libc++': 'lib/libcxx/LICENSE.TXT',
  'libc++abi': 'lib/libcxxabi/LICENSE.TXT',
  libunwind: 'lib/libunwind/LICENSE.TXT',
  'mingw-w64': 'lib/libc/mingw/COPYING',
  musl: 'lib/libc/musl/COPYRIGHT',
  zig: 'LICENSE',
};

export function installZig() {
  const python = virtualEnvironment('zig-venv', 'scripts/cross/requirements.txt')('python');
  const folder = capture(python, ['-c', 'import ziglang; print(ziglang.__path__[0])']).trim();
  // Zig caches each compilation by its inputs, which is what makes a second run quick.
  const cache = fromRoot('.cache', 'zig');
  const env = { ...process.env, ZIG_GLOBAL_CACHE_DIR: cache, ZIG_LOCAL_CACHE_DIR: cache };

  async function run(args) {
    try {
      await promisify(execFile)(path.join(folder, 'zig'), args, { cwd: root, env, maxBuffer: 1 << 28 });
    } catch (error) {
      throw new ScriptError(error.message);
    }
  }

  return {
    run,
    async runAll(commands) {
      const pending = [...commands];
      const work = async () => {
        for (let args = pending.shift(); args; args = pending.shift()) await run(args);
      };
      await Promise.all(Array.from({ length: availableParallelism() }, work));
    },
    copyLicences(to) {
      mkdirSync(to, { recursive: true });
      for (const [name, file] of Object.entries(LICENCES))
        copyFileSync(path.join(folder, file), path.join(to, `${name}.txt`));
    },
  };
}

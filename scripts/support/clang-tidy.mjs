import { execFile } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { configureCmake } from './addon.mjs';
import { ScriptError } from './commands.mjs';
import { installDependencies } from './dependencies.mjs';
import { lintTool } from './linters.mjs';
import { fromRoot, root } from './paths.mjs';
import { nativeSources } from './sources.mjs';
import { allVariants } from './variants.mjs';

/** Checks each C++ source once, with the flags of the lowest variant, on all cores. */
export async function clangTidy() {
  installDependencies();
  const folder = fromRoot('build', 'lint');
  configureCmake(folder, allVariants.slice(0, 1));
  const tool = lintTool('clang-tidy');
  const pending = nativeSources();
  const failed = [];

  async function checkPending() {
    for (let source = pending.shift(); source; source = pending.shift()) {
      try {
        await promisify(execFile)(tool, ['--quiet', '-p', folder, source], { cwd: root });
      } catch (error) {
        console.error(error.stdout || error.message);
        failed.push(source);
      }
    }
  }

  await Promise.all(Array.from({ length: availableParallelism() }, checkPending));
  if (failed.length > 0) throw new ScriptError(`clang-tidy failed on ${failed.join(', ')}`);
}

// Usage: npm run test:platforms -- [runtime ...]; all of them by default. Installs the tarball, then runs
// exercise-addon.cjs on its binaries: natively, under qemu-user and under Wine.
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { main, ScriptError } from '../../scripts/support/commands.mjs';
import { fromRoot } from '../../scripts/support/paths.mjs';
import { PLATFORMS } from '../../scripts/support/platforms.mjs';
import { installInProject } from './package/project.mjs';
import { pack } from './package/tarball.mjs';
import { RUNTIMES, runOn } from './platforms/runtimes.mjs';

const SCRIPT = 'exercise-addon.cjs';
const NO_OVERRIDES = { QUASINORM_ADDON: undefined, QUASINORM_ISA: undefined, LIBC: undefined };

function check(name, project) {
  const runtime = RUNTIMES[name];
  const { file } = PLATFORMS.find((platform) => platform.name === runtime.platform);
  const printed = runOn(runtime, SCRIPT, { cwd: project, env: NO_OVERRIDES, timeout: 600_000 });
  const { binary, isa } = JSON.parse(printed.trim().split('\n').at(-1) || '{}');
  if (binary !== file) throw new ScriptError(`${name} loaded ${binary}; expected ${file}.`);
  if (runtime.isa && isa !== runtime.isa)
    throw new ScriptError(`${name} picked ${isa}; expected ${runtime.isa}.`);
  console.log(`${name}: passed on ${binary} (${isa}).`);
}

const scratch = mkdtempSync(path.join(tmpdir(), 'quasinorm-'));

await main(async () => {
  const known = Object.keys(RUNTIMES);
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown) throw new ScriptError(`No runtime is called ${unknown}: use ${known.join(', ')}.`);
  if (process.platform !== 'linux' || process.arch !== 'x64')
    throw new ScriptError('This check needs x64 Linux.');

  const project = installInProject(scratch, 'platforms', [pack(scratch), '--ignore-scripts']);
  copyFileSync(fromRoot('test', 'system', SCRIPT), path.join(project, SCRIPT));
  // Each has its own `main`, so that one failure does not hide the next.
  for (const name of chosen) await main(() => check(name, project));
}).finally(() => rmSync(scratch, { recursive: true, force: true }));

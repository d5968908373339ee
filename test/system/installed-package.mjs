// Usage: npm run test:package -- [prebuilt] [source] [git]; the first two by default, since `source` and `git`
// each compile. Installs the package in those ways into empty projects, and uses it there.
import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { capture, main, runNpm, ScriptError } from '../../scripts/support/commands.mjs';
import { allVariants } from '../../scripts/support/variants.mjs';
import { checkBundling } from './package/bundling.mjs';
import { checkContents } from './package/contents.mjs';
import { installInProject } from './package/project.mjs';
import { gitUrl } from './package/repository.mjs';
import { packWithBinary } from './package/tarball.mjs';
import { checkUse } from './package/use.mjs';

const scratch = mkdtempSync(path.join(tmpdir(), 'quasinorm-'));
// One variant keeps a compile short; set QUASINORM_VARIANTS to check others.
const compiling = { QUASINORM_VARIANTS: process.env.QUASINORM_VARIANTS || allVariants[0] };

function withoutCompiler() {
  const folder = mkdtempSync(path.join(scratch, 'bin-'));
  for (const name of ['node', 'npm', 'sh']) {
    symlinkSync(capture('sh', ['-c', `command -v ${name}`]).trim(), path.join(folder, name));
  }
  return { PATH: folder, CC: undefined, CXX: undefined };
}

const install = (name, args, env) => installInProject(scratch, name, args, env);

const ways = {
  prebuilt(tarball) {
    const env = withoutCompiler();
    const project = install('prebuilt', [tarball, '--ignore-scripts'], env);
    checkUse(project, { prebuilt: true, env });
    checkBundling(project);

    const installed = path.join(project, 'node_modules', 'quasinorm');
    const runHook = (...flags) =>
      runNpm(['rebuild', 'quasinorm', '--loglevel=error', ...flags], { cwd: project, env, stdio: 'pipe' });
    runHook();
    assert.ok(
      !existsSync(path.join(installed, 'build')),
      'The install script built beside a binary that fits.',
    );
    assert.throws(() => runHook('--build-from-source'), /A build from source was asked for/);
    rmSync(path.join(installed, 'prebuilds'), { recursive: true });
    assert.throws(runHook, /No prebuilt binary loads on .* a C\+\+17 compiler/);
    console.log('  The install script does nothing if a binary fits, and otherwise says what it needs.');
  },
  source: (tarball) =>
    checkUse(install('source', [tarball, '--build-from-source'], compiling), { prebuilt: false }),
  git: () => checkUse(install('git', [gitUrl(scratch)], compiling), { prebuilt: false }),
};

await main(() => {
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : ['prebuilt', 'source'];
  const unknown = chosen.find((name) => !Object.hasOwn(ways, name));
  if (unknown) throw new ScriptError(`No install is called ${unknown}: use ${Object.keys(ways).join(', ')}.`);
  const tarball = packWithBinary(scratch);
  // An installed copy must find its own binary.
  delete process.env.QUASINORM_ADDON;
  checkContents(tarball);
  for (const name of chosen) ways[name](tarball);
}).finally(() => rmSync(scratch, { recursive: true, force: true }));

// Packs the package, installs it into an empty project, which compiles it with binding.gyp, and uses it there.
import { copyFileSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { capture, main, runNpm } from '../../scripts/support/commands.mjs';
import { fromRoot } from '../../scripts/support/paths.mjs';
import { allVariants } from '../../scripts/support/variants.mjs';

// A path with a space in it is what most often breaks a gyp build.
const project = mkdtempSync(path.join(tmpdir(), 'quasinorm user '));

await main(() => {
  runNpm(['pack', '--pack-destination', project], { stdio: 'pipe' });
  const [tarball] = readdirSync(project);
  writeFileSync(path.join(project, 'package.json'), '{ "private": true }');
  // One variant keeps the compile short; set QUASINORM_VARIANTS to check others.
  const env = { QUASINORM_VARIANTS: process.env.QUASINORM_VARIANTS || allVariants[0] };
  console.log(`Installing ${tarball} with the kernels for ${env.QUASINORM_VARIANTS}.`);
  runNpm(['install', '--no-audit', '--no-fund', `./${tarball}`], { cwd: project, env });

  copyFileSync(fromRoot('test/system/solve-small-problem.cjs'), path.join(project, 'solve.cjs'));
  const node = (...args) => capture(process.execPath, args, { cwd: project }).trim();
  console.log(`require: solved the problem on ${node('solve.cjs')}.`);
  const importer = "import { nativeInfo } from 'quasinorm'; console.log(nativeInfo().isa);";
  console.log(`import: loaded ${node('--input-type=module', '--eval', importer)}.`);
}).finally(() => rmSync(project, { recursive: true, force: true }));

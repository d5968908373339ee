import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import path from 'node:path';
import { capture } from '../../../scripts/support/commands.mjs';
import { readmeExample } from './readme-example.mjs';

const require = createRequire(import.meta.url);

/** Checks what docs/installing.md says about bundlers, with esbuild. */
export function checkBundling(project) {
  const { imported, output } = readmeExample();
  const outfile = path.join(project, 'out', 'bundle.cjs');
  const bundle = (external) =>
    require('esbuild').buildSync({
      stdin: { contents: imported, resolveDir: project },
      bundle: true,
      platform: 'node',
      external,
      outfile,
    });
  const runBundle = (env) =>
    capture(process.execPath, [outfile], { cwd: project, env: { ...env, FORCE_COLOR: undefined } });

  bundle(['quasinorm']);
  assert.equal(runBundle(), output);
  bundle([]);
  assert.throws(runBundle, /keep quasinorm external.*NATIVE_UNAVAILABLE/s);
  const binary = require('node-gyp-build').path(path.join(project, 'node_modules', 'quasinorm'));
  assert.equal(runBundle({ QUASINORM_ADDON: binary }), output);
  console.log(
    '  A bundle works if the package is external or QUASINORM_ADDON is set, and otherwise says so.',
  );
}

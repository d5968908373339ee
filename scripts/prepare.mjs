// Makes the parts of the package that are not in git: dist/ and the pinned Eigen. This is the only hook that
// npm runs for a git URL. It also ends every `npm ci`, which a missing tool must not fail.
import { chmodSync, existsSync } from 'node:fs';
import { main, ScriptError } from './support/commands.mjs';
import { vendorEigen } from './support/eigen.mjs';
import { fromRoot } from './support/paths.mjs';
import { compileTypeScript } from './support/typescript.mjs';

await main(() => {
  if (!existsSync(fromRoot('node_modules', 'typescript'))) {
    console.error('dist/ was not built, because the development dependencies are not installed.');
    return;
  }
  compileTypeScript();
  chmodSync(fromRoot('dist', 'src', 'cli', 'main.js'), 0o755);
  try {
    vendorEigen();
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    console.error(
      `${error.message}\nEigen was not fetched. A build will try again, then use the system's copy.`,
    );
  }
});

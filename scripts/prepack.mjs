// Makes the parts of the package that are not in git: dist/ and the pinned Eigen.
import { main } from './support/commands.mjs';
import { installDependencies } from './support/dependencies.mjs';
import { vendorEigen } from './support/eigen.mjs';
import { compileTypeScript } from './support/typescript.mjs';

await main(() => {
  installDependencies();
  vendorEigen();
  compileTypeScript();
});

// npm runs scripts/prepare.mjs next. What that may go without, a tarball may not.
import { main } from './support/commands.mjs';
import { installDependencies } from './support/dependencies.mjs';
import { vendorEigen } from './support/eigen.mjs';

await main(() => {
  installDependencies();
  vendorEigen();
});

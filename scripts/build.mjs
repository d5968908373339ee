// Usage: node scripts/build.mjs [--isa all|best|<variant>] [--native-only]
// Runs before node_modules exists, so it and its imports use Node's own modules only.
import { parseArgs } from 'node:util';
import { buildAddon } from './support/addon.mjs';
import { main } from './support/commands.mjs';
import { installDependencies } from './support/dependencies.mjs';
import { compileTypeScript } from './support/typescript.mjs';
import { selectVariants } from './support/variants.mjs';

await main(() => {
  const { values } = parseArgs({
    options: { isa: { type: 'string', default: 'all' }, 'native-only': { type: 'boolean' } },
  });
  const variants = selectVariants(values.isa);
  installDependencies();
  buildAddon(variants);
  if (!values['native-only']) compileTypeScript();
});

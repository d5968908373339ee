// Runs the test suite on each instruction set that this CPU has.
// Usage: npm run test:isa -- [--skip-best] [vitest's arguments]; `npm test` is what covers the best one.
import { main, ScriptError } from './support/commands.mjs';
import { runSuiteOn } from './support/suite.mjs';
import { supportedVariants } from './support/variants.mjs';

await main(() => {
  const args = process.argv.slice(2);
  const vitestArgs = args.filter((arg) => arg !== '--skip-best');
  const supported = supportedVariants();
  if (!supported)
    throw new ScriptError("This CPU's features are unknown. Set QUASINORM_ISA and run `npm test`.");
  for (const variant of args.includes('--skip-best') ? supported.slice(0, -1) : supported) {
    runSuiteOn(variant, vitestArgs);
  }
});

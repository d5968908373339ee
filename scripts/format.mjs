// Rewrites every source in its language's style, and sorts imports.
import { main } from './support/commands.mjs';
import { biome, clangFormat, ruff } from './support/linters.mjs';

await main(() => {
  clangFormat('-i');
  ruff('check', '--select', 'I', '--fix', '--quiet');
  ruff('format');
  biome('check', '--write', '--linter-enabled=false');
});

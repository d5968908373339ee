// Usage: npm run lint -- [biome] [ruff] [clang-format] [clang-tidy] [actionlint]; all of them by default.
import { actionlint } from './support/actionlint.mjs';
import { clangTidy } from './support/clang-tidy.mjs';
import { main, ScriptError } from './support/commands.mjs';
import { biome, clangFormat, ruff } from './support/linters.mjs';

const linters = {
  biome: () => biome('check', '--error-on-warnings'),
  ruff: () => {
    ruff('check');
    ruff('format', '--check');
  },
  'clang-format': () => clangFormat('--dry-run', '--Werror'),
  'clang-tidy': clangTidy,
  actionlint,
};

const known = Object.keys(linters);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
// Each has its own `main`, so that one linter's findings do not hide the next one's.
for (const name of chosen) {
  await main(() => {
    if (!known.includes(name)) throw new ScriptError(`No linter is called ${name}: use ${known.join(', ')}.`);
    console.error(`Running ${name}.`);
    return linters[name]();
  });
}

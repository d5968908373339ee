import { readFileSync } from 'node:fs';
import { fromRoot } from '../../../scripts/support/paths.mjs';

/** The README's first example in both module systems, and what its closing comment says that it prints. */
export function readmeExample() {
  const [, imported] = /```js\n(.*?)```/s.exec(readFileSync(fromRoot('README.md'), 'utf8'));
  return {
    imported,
    required: imported.replace(/^import (.*) from (.*);$/gm, 'const $1 = require($2);'),
    output: /\/\/ (.*\n)$/.exec(imported)[1],
  };
}

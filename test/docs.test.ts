import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT, runNode } from './support/node-process.js';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((file) => `docs/${file}`)];

describe.each(PAGES.filter((page) => page.endsWith('.md')))('%s', (page) => {
  const text = readFileSync(join(ROOT, page), 'utf8');

  it('links only to files that exist', () => {
    const targets = [...text.matchAll(/\]\((?!https?:)([^)#\s]+)[^)\s]*\)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });

  const snippets = [...text.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  it.each(snippets.map((code, i) => [i + 1, code]))('runs snippet %i', (_, code) => {
    expect(runNode(['--input-type=module', '-e', code])).not.toMatch(/^$|NaN|undefined/);
  });
});

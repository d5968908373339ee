import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, runNode } from './support/node-process.js';

it.each(readdirSync(join(ROOT, 'examples')).filter((file) => file.endsWith('.mjs')))(
  'examples/%s runs',
  (file) => {
    expect(runNode([join('examples', file)])).not.toMatch(/^$|NaN|undefined|stalled|-limit/);
  },
);

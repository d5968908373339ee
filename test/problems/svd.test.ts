import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { svd } from '../../src/index.js';
import { expectNear, expectRefusal } from '../support/checks.js';
import { Random } from '../support/instances.js';
import { flat, gaussian, identity, table } from '../support/naive.js';
import { entriesOf, expectOrthonormal } from '../support/planted.js';

function expectDecomposes(matrix: number[][]): Float64Array {
  const factors = svd(matrix);
  expect(factors.singularValues).toHaveLength(Math.min(matrix.length, matrix[0].length));
  expectOrthonormal(factors.U);
  expectOrthonormal(factors.V);
  expectNear(entriesOf(factors), flat(matrix), 1e-13 * factors.singularValues[0]);
  return factors.singularValues;
}

describe('svd', () => {
  it.each([
    ['ones', table(64, 64, () => 1), (k) => (k === 0 ? 64 : 0)],
    ['powers of a half', table(40, 40, (i, j) => 0.5 ** (i + j)), (k) => (k === 0 ? 4 / 3 : 0)],
    ['the identity', identity(32), () => 1],
    ['zeros', table(20, 17, () => 0), () => 0],
  ])('decomposes a matrix that is hard for divide and conquer: %s', (_, matrix, valueAt) => {
    const values = expectDecomposes(matrix);
    expectNear(
      values,
      values.map((_, k) => valueAt(k)),
    );
  });

  it('decomposes any shape at any scale, largest value first', () => {
    const side = fc.integer({ min: 1, max: 24 });
    const property = fc.property(
      side,
      side,
      fc.nat(),
      fc.constantFrom(1e-200, 1, 1e200),
      (rows, cols, seed, scale) => {
        const matrix = gaussian(new Random(seed), rows, cols).map((row) => row.map((entry) => entry * scale));
        const values = expectDecomposes(matrix);
        expect(values.every((value, k) => value >= (values[k + 1] ?? 0))).toBe(true);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it('takes triplets and views', () => {
    const triplets = { rows: 2, cols: 3, row: [0, 1, 1], col: [2, 0, 0], values: [-3, 2, 2] };
    expectNear(svd(triplets).singularValues, [4, 3]);
    expectNear(svd({ rows: 1, cols: 2, data: Float64Array.of(9, 3, 4).subarray(1) }).singularValues, [5]);
  });

  it('refuses bad input', () => {
    expectRefusal(() => svd([[1, NaN]]), 'matrix[0][1]');
    expectRefusal(() => svd([[1, 2], [3]]), 'matrix[1]');
    expectRefusal(() => svd([]), 'at least one row');
    expectRefusal(
      () => svd({ rows: 1e5, cols: 1e5, row: [], col: [], values: [] }),
      'entries',
      'LIMIT_EXCEEDED',
    );
  });
});

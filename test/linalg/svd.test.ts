import { describe, it } from 'vitest';
import { Random } from '../../src/linalg/random.js';
import { thinSvd } from '../../src/linalg/svd.js';
import { expectNear } from '../support/checks.js';
import { flat, gaussian, identity, multiply, table, transpose, unflat } from '../support/naive.js';

function expectDecomposes(A, wanted?, unit = 1) {
  const [rows, cols] = [A.length, A[0].length];
  const k = Math.min(rows, cols);
  const factors = thinSvd(
    flat(A).map((entry) => entry * unit),
    rows,
    cols,
  );
  const values = factors.values.map((value) => value / unit);
  const [U, V] = [unflat(factors.u, rows, k), unflat(factors.v, cols, k)];
  const stretched = U.map((row) => row.map((entry, j) => entry * values[j]));
  expectNear(flat(multiply(stretched, transpose(V))), flat(A), 1e-12);
  for (const basis of [U, V]) expectNear(flat(multiply(transpose(basis), basis)), flat(identity(k)), 1e-12);
  expectNear(values, wanted ? values.map((_, i) => wanted(i)) : values.map(Math.abs).sort().reverse(), 1e-12);
}

describe('the thin SVD', () => {
  it('decomposes the matrices that break divide and conquer', () => {
    expectDecomposes(
      table(64, 64, () => 1),
      (i) => (i === 0 ? 64 : 0),
    );
    expectDecomposes(
      table(40, 40, (i, j) => 0.5 ** (i + j)),
      (i) => (i === 0 ? 4 / 3 : 0),
    );
    expectDecomposes(identity(32), () => 1);
    expectDecomposes(
      table(20, 30, () => 0),
      () => 0,
    );
  });

  it.each([
    [1, 1],
    [1, 7],
    [7, 1],
    [50, 20],
    [20, 50],
  ])('decomposes a %i x %i matrix in any units', (rows, cols) => {
    for (const unit of [1, 1e-200, 1e200])
      expectDecomposes(gaussian(new Random(rows), rows, cols), undefined, unit);
  });
});

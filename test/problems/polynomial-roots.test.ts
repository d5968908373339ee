import fc from 'fast-check';
import { test } from 'vitest';
import { polynomialRoots } from '../../src/index.js';
import { expectNear, expectRefusal } from '../support/checks.js';

/** The coefficients of Π(z − root). */
function expand(roots: number[]): number[] {
  let c = [1];
  for (const root of roots) c = [...c, 0].map((entry, k) => entry - root * (c[k - 1] ?? 0));
  return c;
}

test.each([
  { coefficients: [2, -1], real: [0.5], imag: [0] },
  { coefficients: [1, -2, 5], real: [1, 1], imag: [-2, 2] },
  { coefficients: [0, 0, 1, 0, -4, 0, 0], real: [-2, 0, 0, 2], imag: [0, 0, 0, 0] },
  { coefficients: [3, 0], real: [0], imag: [0] },
  { coefficients: [7], real: [], imag: [] },
])('solves $coefficients', ({ coefficients, real, imag }) => {
  const roots = polynomialRoots(coefficients);
  expectNear(roots.real, real);
  expectNear(roots.imag, imag);
});

test.each([2, 3, 4, 8, 64])('finds the %i roots of unity', (n) => {
  const { real, imag } = polynomialRoots([1, ...new Array(n - 1).fill(0), -1]);
  const turns = real.map((x, i) => ((Math.atan2(imag[i], x) * n) / (2 * Math.PI) + n + 0.5) % n).sort();
  expectNear(
    turns,
    turns.map((_, k) => k + 0.5),
  );
  expectNear(
    real.map((x, i) => Math.hypot(x, imag[i])),
    new Array(n).fill(1),
  );
});

test.each([
  [[1e-8, 1, 1e8]],
  [[1e-150, 1e150]],
  [[1e100, 2e100, 3e100]],
  [[1e-100, 2e-100, 3e-100]],
  [[1e-20, 1e-10, 1, 1e10, 1e20]],
  [[1, 2, 3, 1e30]],
  [[1e-30, 1, 2, 3]],
  [[1e-60, 2e-60, 1, 2, 1e60, 2e60]],
])('finds each of %j to its own precision', (roots) => {
  const { real, imag } = polynomialRoots(expand(roots));
  expectNear(
    real.map((x, i) => Math.hypot(x - roots[i], imag[i]) / roots[i]),
    roots.map(() => 0),
    1e-10,
  );
});

test('finds a triple root to the cube root of rounding', () => {
  expectNear(polynomialRoots(expand([2, 2, 2])).real, [2, 2, 2], 1e-4);
});

test('recovers distinct whole roots, whatever the leading coefficient', () => {
  const distinct = fc.uniqueArray(fc.integer({ min: -9, max: 9 }), { maxLength: 8 });
  const property = fc.property(distinct, fc.integer({ min: -900, max: 900 }), (roots, power) => {
    const { real, imag } = polynomialRoots(expand(roots).map((c) => c * 2 ** power));
    expectNear(real, Float64Array.from(roots).sort(), 1e-8);
    expectNear(
      imag,
      roots.map(() => 0),
    );
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});

test('refuses what has no roots to give', () => {
  expectRefusal(() => polynomialRoots([]), 'coefficients must be an array with at least one number');
  expectRefusal(() => polynomialRoots([0, 0]), 'must not all be zero');
  expectRefusal(() => polynomialRoots([1, NaN]), 'coefficients[1] must be a finite number');
  expectRefusal(() => polynomialRoots(new Array(2002).fill(1)), 'The degree is 2001', 'LIMIT_EXCEEDED');
  expectRefusal(() => polynomialRoots([1e-300, 1e300]), 'too wide a range', 'NUMERICAL_FAILURE');
});

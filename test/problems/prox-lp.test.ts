import fc from 'fast-check';
import { expect, test } from 'vitest';
import { proxLp } from '../../src/index.js';
import { Random } from '../../src/linalg/random.js';
import { expectNear, expectRefusal } from '../support/checks.js';
import { leastOn } from '../support/line-search.js';

/** τ = β + λp·β^(p−1), with β = (2λ(1 − p))^(1/(2−p)). */
function threshold(lambda: number, p: number): number {
  const beta = (2 * lambda * (1 - p)) ** (1 / (2 - p));
  return beta + lambda * p * beta ** (p - 1);
}

test.each([0.1, 0.2, 0.3, 1 / 3, 0.4, 0.5, 0.6, 2 / 3, Math.SQRT1_2, 0.8, 0.9, 0.999, 1])(
  'matches a brute-force search at p = %f',
  (p) => {
    const random = new Random(1);
    let worst = 0;
    for (const lambda of [1e-100, 1e-12, 1e-3, 1, 40, 1e12, 1e100]) {
      const ratios = [0.3, 1 - 1e-7, 1 + 1e-7, 1.01, -1.5, 1e3, -1e8, ...random.normals(8).map((g) => 3 * g)];
      const v = ratios.map((ratio) => ratio * threshold(lambda, p));
      for (const [i, x] of proxLp(v, lambda, p).entries()) {
        const cost = (z: number) => lambda * Math.abs(z) ** p + (z - v[i]) ** 2 / 2;
        const least = leastOn((z) => cost(Math.sign(v[i]) * z), Math.abs(v[i]));
        worst = Math.max(worst, Math.abs(cost(x) - least) / least);
      }
    }
    expect(worst).toBeLessThan(1e-9);
  },
);

test('keeps extreme magnitudes', () => {
  const x = proxLp([0, -0, 1e-320, -3, 1e200], 1, 0.5);
  expect([...x]).toEqual([0, 0, 0, expect.closeTo(-2.69545315, 8), 1e200]);
  for (const p of [1e-9, 0.1, 0.5, 1 - 1e-12, 1]) {
    expect([...proxLp([-Number.MAX_VALUE, 5e-324], 1, p)]).toEqual([-Number.MAX_VALUE, 0]);
    expect([...proxLp([5e-324, -2, 0], 0, p)]).toEqual([5e-324, -2, 0]);
    expect([...proxLp([1e100], Number.MAX_VALUE, p)]).toEqual([0]);
  }
});

test('is odd, monotone, shrinking and stationary', () => {
  const vector = fc.array(fc.double({ min: -1e3, max: 1e3, noNaN: true }), { maxLength: 600, size: 'max' });
  const within = (low: number, high: number) => fc.integer({ min: low, max: high }).map((k) => k / 100);
  const property = fc.property(vector, within(1, 1000), within(1, 100), (entries, lambda, p) => {
    const v = Float64Array.from(entries).sort();
    const x = proxLp(v, lambda, p);
    expectNear(
      proxLp(
        v.map((entry) => -entry),
        lambda,
        p,
      ),
      x.map((entry) => -entry),
    );
    expectNear(x, x.slice().sort());
    const pull = (z: number) => Math.sign(z) * lambda * p * Math.abs(z) ** (p - 1);
    const dead = (entry: number) => Math.abs(entry) <= threshold(lambda, p) * (1 + 1e-12);
    expectNear(
      x.map((z, i) => (z === 0 && dead(v[i]) ? v[i] : z + pull(z))),
      v,
      1e-10,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('reads any array-like, and leaves it alone', () => {
  const view = Float64Array.of(9, 3, -1).subarray(1);
  for (const v of [view, Int8Array.of(3, -1), Float32Array.of(3, -1), { length: 2, 0: 3, 1: -1 }]) {
    expect([...proxLp(v, 1, 1)]).toEqual([2, 0]);
  }
  expect([...view]).toEqual([3, -1]);
  expect(proxLp([], 1, 0.5)).toEqual(new Float64Array(0));
});

test.each<[unknown[], string]>([
  [[[1, NaN], 1, 0.5], 'v[1] must be a finite number, but got NaN'],
  [[[1, '2'], 1, 0.5], "v[1] must be a number, but got '2'"],
  [[[null], 1, 0.5], 'v[0] must be a number, but got null'],
  [[BigInt64Array.of(1n), 1, 0.5], 'v[0] must be a number, but got 1n'],
  [[3, 1, 0.5], 'v must be an array of numbers, but got 3'],
  [[[1], -1, 0.5], 'lambda must be a finite number, 0 or more, but got -1'],
  [[[1], Infinity, 0.5], 'lambda must be'],
  [[[1], 1, 0], 'p must be a number with 0 < p <= 1, but got 0'],
  [[[1], 1, 1.5], 'p must be'],
  [[[1], 1], 'p must be'],
])('refuses bad input %#', (args, words) => {
  expectRefusal(() => Reflect.apply(proxLp, undefined, args), words);
});

test('refuses an array too long to index', () => {
  expectRefusal(() => proxLp({ length: 2 ** 31 }, 1, 1), 'The length of v', 'LIMIT_EXCEEDED');
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { completeMatrix, predictEntries, toDense } from '../../src/index.js';
import { thinSvd } from '../../src/linalg/svd.js';
import { expectNear } from '../support/checks.js';
import { completed, completionInstance, errorOf } from '../support/completions.js';
import { flat, multiply, table, transpose, unflat } from '../support/naive.js';

describe('completeMatrix on exact data', () => {
  it.each([
    ['auto', 1],
    [0, 1],
    ['auto', 0.01],
    [0, 0.01],
  ])('finds the matrix with epsilon %s, as its components fall by %f', (epsilon, decay) => {
    const { observed, truth } = completionInstance(1, 60, 45, 3, 0.3, { decay });
    const result = completed({ observed, epsilon });
    expect(result).toMatchObject({ rank: 3, epsilon: 0, refitted: false, warnings: [] });
    expect(errorOf(result, truth)).toBeLessThan(1e-11);
  });

  it('finds a rank wider than the narrow kernels', () => {
    const { observed, truth } = completionInstance(2, 70, 70, 26, 0.85);
    expect(errorOf(completed({ observed, epsilon: 0 }), truth)).toBeLessThan(1e-10);
  });

  it('finds a matrix wide enough to be swept in bands, at p = 1 too', () => {
    const { observed, truth } = completionInstance(2, 16, 5200, 1, 0.9);
    for (const p of [0.5, 1]) expect(errorOf(completeMatrix({ observed }, { p }), truth)).toBeLessThan(1e-3);
  });

  it('recovers from entries too few for the nuclear norm', () => {
    const { observed, truth } = completionInstance(3, 40, 40, 4, 0.32);
    expect(errorOf(completed({ observed }), truth)).toBeLessThan(1e-10);
    expect(errorOf(completed({ observed, epsilon: 0 }, { p: 1 }), truth)).toBeGreaterThan(0.05);
  });

  it('finds a matrix of ones from two entries in each row', () => {
    const observed = table(90, 30, (i, j) =>
      j === i % 30 || j === (i + 1 + Math.floor(i / 30)) % 30 ? 1 : NaN,
    );
    expectNear(completed({ observed }).singularValues, [Math.sqrt(90 * 30)], 1e-8);
  });

  it('keeps the rank of data rounded to single precision', () => {
    const { observed } = completionInstance(4, 40, 40, 2, 0.4);
    for (const epsilon of ['auto', 0])
      expect(completed({ observed: observed.map((row) => row.map(Math.fround)), epsilon }).rank).toBe(2);
  });

  it('agrees with a search over the one gap', () => {
    const known = [
      [3, 1, -1],
      [1, 2, 0.5],
      [0.5, -1, NaN],
    ];
    for (const p of [1, 0.5]) {
      const cost = (gap) =>
        thinSvd(flat(known).with(8, gap), 3, 3).values.reduce((sum, value) => sum + value ** p, 0);
      const least = Math.min(...Array.from({ length: 4001 }, (_, k) => cost(k / 400 - 5)));
      const { objective } = completed({ observed: known, epsilon: 0 }, { p });
      expect(objective).toBeLessThanOrEqual(least * (1 + 2e-6));
      expect(objective).toBeGreaterThan(least - (p === 1 ? 1e-4 : 0.05));
    }
  });
});

describe('completeMatrix on noisy data', () => {
  const { observed, truth, epsilon } = completionInstance(5, 60, 50, 3, 0.35, { sigma: 0.1 });

  it.each([0.3, 0.5, 0.9, 1])('ends at a stationary point on the bound at p = %f', (p) => {
    const result = completed({ observed, epsilon }, { p });
    expect(result.residual / epsilon).toBeCloseTo(1, 5);
    // The residual S is a multiple of the penalty's gradient: S·V = λ·U·diag(σ^(p−1)).
    const { rank, U, V, singularValues } = result;
    const { data } = toDense(result);
    const pulled = flat(
      multiply(
        table(60, 50, (i, j) => observed[i][j] - data[i * 50 + j] || 0),
        unflat(V.data, 50, rank),
      ),
    );
    const gradient = U.data.map((entry, k) => entry * singularValues[k % rank] ** (p - 1));
    const unit = (x) => x.map((entry) => entry / Math.hypot(...x));
    expectNear(unit(pulled), unit(gradient), 2e-3);
    if (p < 0.9) expect(rank).toBe(3);
  });

  it('finds the rank and the noise level by itself, and refits', () => {
    const [chosen, told] = [completed({ observed }), completed({ observed, epsilon }, { refit: true })];
    expect([chosen.rank, told.rank, chosen.refitted, told.refitted]).toEqual([3, 3, true, true]);
    expect(Math.abs(chosen.epsilon / epsilon - 1)).toBeLessThan(0.1);
    expect(chosen.heldOutError).toBeGreaterThan(0.09);
    expect(chosen.heldOutError).toBeLessThan(0.17);
    expectNear(toDense(chosen).data, toDense(told).data, 1e-4);
    expect(errorOf(chosen, truth)).toBeLessThan(0.8 * errorOf(completed({ observed, epsilon }), truth));
  });

  it.each([0.5, 1])('chooses epsilon without a refit if told not to, at p = %f', (p) => {
    const chosen = completed({ observed }, { p, refit: false });
    expect(chosen.refitted).toBe(false);
    expect(chosen.objective / completed({ observed, epsilon: chosen.epsilon }, { p }).objective).toBeCloseTo(
      1,
      2,
    );
  });

  it('soft-thresholds a fully observed matrix at p = 1', () => {
    const result = completed(
      {
        observed: [
          [5, 0, 0],
          [0, 3, 0],
          [0, 0, 1],
        ],
        epsilon: 3,
      },
      { p: 1 },
    );
    expectNear(result.singularValues, [3, 1], 1e-5);
  });

  it('says so when the data are only noise', () => {
    const noise = completionInstance(6, 40, 40, 1, 0.4, { sigma: 1000 }).observed;
    expect(completed({ observed: noise }).warnings.join()).toContain('no better than by zero');
    expect(completed({ observed: noise, epsilon: 0 }, { effort: 'fast' }).warnings.join()).toContain(
      'would fit any data',
    );
  });

  it.each([1e-150, 1e-6, 1e6, 1e150])('gives the same answer in units of %f', (unit) => {
    const scaled = observed.map((row) => row.map((entry) => entry * unit));
    for (const bound of [epsilon, undefined]) {
      const { singularValues } = completed({ observed: scaled, epsilon: bound && bound * unit });
      expectNear(
        singularValues.map((value) => value / unit),
        completed({ observed, epsilon: bound }).singularValues,
        0.02,
      );
    }
  });

  it('gives the same bits every time, and about the same for the transpose', () => {
    expect(completed({ observed }).U).toEqual(completed({ observed }).U);
    expectNear(
      completed({ observed: transpose(observed) }).singularValues,
      completed({ observed }).singularValues,
      1e-3,
    );
  });

  it.each([epsilon, 'auto', 0])('stops at each limit with true figures, for epsilon %s', (bound) => {
    const problem = { observed, epsilon: bound };
    for (const [options, status] of [
      [{ maxIterations: 3 }, 'iteration-limit'],
      [{ maxIterations: 3, p: 1 }, 'iteration-limit'],
      [{ timeLimitMs: 0 }, 'time-limit'],
      [{ onProgress: ({ iteration }) => iteration < 4 }, 'cancelled'],
    ]) {
      const result = completeMatrix(problem, options);
      expect(result.status).toBe(status);
      const known = observed.flat();
      expect(result.residual).toBeCloseTo(
        Math.hypot(...toDense(result).data.map((x, k) => x - known[k] || 0)),
        9,
      );
    }
  });

  it('goes on from a result, or from its entries', () => {
    const exact = completionInstance(7, 50, 50, 3, 0.3);
    const first = completed({ observed: exact.observed });
    for (const start of [first, toDense(first).data])
      expect(completed({ observed: exact.observed }, { start }).iterations).toBeLessThan(3);
    const cut = completeMatrix({ observed, epsilon }, { maxIterations: 3 });
    expect(completed({ observed, epsilon }, { start: cut }).rank).toBe(3);
  });
});

describe('completeMatrix with center', () => {
  it('fits offsets alone exactly, and uses them where nothing is observed', () => {
    const observed = [
      [11, 12, null, null],
      [21, null, 24, null],
      [null, 32, 34, null],
      [null, null, null, null],
    ];
    const result = completed({ observed, center: true });
    expect(result.rank).toBe(0);
    expectNear(predictEntries(result, [0, 1, 2], [2, 1, 0]), [14, 22, 31], 1e-9);
    expect(predictEntries(result, [3], [3])[0]).toBeCloseTo(134 / 6, 9);
  });

  it('recovers a low-rank matrix under large offsets', () => {
    const { observed, truth } = completionInstance(8, 40, 40, 2, 0.6);
    const shifted = observed.map((row, i) => row.map((entry, j) => entry + 100 + i - 2 * j));
    const wanted = truth.map((entry, k) => entry + 100 + Math.floor(k / 40) - 2 * (k % 40));
    expectNear(toDense(completed({ observed: shifted, center: true })).data, wanted, 1e-7);
  });
});

it('completeMatrix is feasible on any small table, and never above the nuclear norm', () => {
  const entry = fc.oneof(fc.constant(NaN), fc.integer({ min: -3, max: 3 }));
  const tables = fc
    .integer({ min: 1, max: 5 })
    .chain((cols) =>
      fc.array(fc.array(entry, { minLength: cols, maxLength: cols }), { minLength: 1, maxLength: 5 }),
    );
  const property = fc.property(
    tables,
    fc.constantFrom(0, 0.01, 1),
    fc.constantFrom(0.2, 0.5, 0.9),
    (observed, epsilon, p) => {
      fc.pre(observed.flat().some(Number.isFinite));
      const convex = completed({ observed, epsilon }, { p: 1 }).singularValues.reduce(
        (sum, value) => sum + value ** p,
        0,
      );
      expect(completed({ observed, epsilon }, { p }).objective).toBeLessThanOrEqual(convex * 1.001);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});

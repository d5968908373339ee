import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { recoverLowRank, svd } from '../../src/index.js';
import { expectNear } from '../support/checks.js';
import { distance, multiply, norm, Random, sample } from '../support/instances.js';
import * as naive from '../support/naive.js';
import { entriesOf, errorOf, expectConverged, measuredMatrix, plantedMatrix } from '../support/planted.js';

const NOISY = { rows: 9, cols: 7, rank: 2, count: 55, sigma: 0.05 };

/** Aᵀ(b − Ax) as a table, and the same in the answer's singular vectors. */
function pullOn(result, { rows, cols, A, b }) {
  const residual = naive.minus(b, multiply(A, entriesOf(result)));
  const entries = naive.apply(naive.transpose(naive.unflat(A.data, A.rows, A.cols)), residual);
  const pull = naive.unflat(Float64Array.from(entries), rows, cols);
  const [U, V] = [result.U, result.V].map((factor) => naive.unflat(factor.data, factor.rows, factor.cols));
  return {
    pull,
    left: naive.flat(naive.multiply(pull, V)),
    right: naive.flat(naive.multiply(naive.transpose(pull), U)),
  };
}

describe('recoverLowRank', () => {
  it.each([1, 2, 3])('recovers to rounding where the nuclear norm fails, seed %i', (seed) => {
    // 44 parameters.
    const { problem, truth } = measuredMatrix(seed, { rows: 14, cols: 10, rank: 2, count: 54 });
    const result = recoverLowRank(problem);
    expectConverged(result);
    expect(result).toMatchObject({ kind: 'low-rank-recovery', rank: 2, epsilon: 0, warnings: [] });
    expect(errorOf(result, truth)).toBeLessThan(1e-11);
    expect(errorOf(recoverLowRank(problem, { p: 1 }), truth)).toBeGreaterThan(0.01);
  });

  it('finds singular values that span eight decades', () => {
    const { problem, truth } = measuredMatrix(1, { rows: 12, cols: 12, rank: 3, count: 100, decay: 1e-4 });
    const result = recoverLowRank(problem);
    expect(result.rank).toBe(3);
    expect(errorOf(result, truth)).toBeLessThan(1e-12);
  });

  it('spends no rank on the rounding of single-precision data', () => {
    const { problem } = measuredMatrix(1, { rows: 12, cols: 12, rank: 2, count: 85 });
    expect(recoverLowRank({ ...problem, b: Float32Array.from(problem.b) })).toMatchObject({
      status: 'converged',
      rank: 2,
    });
  });

  it.each([0.3, 0.5, 0.9, 1])('meets the conditions for a minimum on the ball at p = %f', (p) => {
    const { problem } = measuredMatrix(2, NOISY);
    const result = recoverLowRank(problem, { p });
    expectConverged(result, p);
    expect(distance(multiply(problem.A, entriesOf(result)), problem.b)).toBeCloseTo(result.residual, 12);
    expect(result.residual / problem.epsilon).toBeCloseTo(1, 4);
    // The pull is a multiple of U·diag(σ^(p−1))·Vᵀ on the tangent space, and at p = 1 no larger off it.
    const { pull, left, right } = pullOn(result, problem);
    const slopes = ({ data }) =>
      data.map((entry, k) => entry * result.singularValues[k % result.rank] ** (p - 1));
    const multiplier = norm(left) / norm(slopes(result.U));
    expectNear(
      left.map((entry) => entry / multiplier),
      slopes(result.U),
      2e-3,
    );
    expectNear(
      right.map((entry) => entry / multiplier),
      slopes(result.V),
      2e-3,
    );
    if (p === 1) expect(svd(pull).singularValues[0] / multiplier).toBeCloseTo(1, 4);
  });

  it('refits by least squares at the rank found', () => {
    const { problem, truth } = measuredMatrix(3, NOISY);
    const [plain, refit] = [recoverLowRank(problem), recoverLowRank(problem, { refit: true })];
    expect(refit).toMatchObject({ status: 'converged', refitted: true, rank: 2 });
    const { left, right } = pullOn(refit, problem);
    expect(Math.hypot(norm(left), norm(right))).toBeLessThan(1e-6 * refit.residual);
    expect(errorOf(refit, truth)).toBeLessThan(errorOf(plain, truth));
  });

  it('is feasible, and never above the nuclear-norm solution', () => {
    const side = fc.integer({ min: 1, max: 5 });
    const power = fc.constantFrom(0.2, 0.5, 0.95);
    const property = fc.property(
      side,
      side,
      fc.nat(),
      power,
      fc.boolean(),
      (rows, cols, seed, p, isNoisy) => {
        const count = 1 + (seed % (rows * cols));
        const { problem } = measuredMatrix(seed, { rows, cols, rank: 3, count, sigma: isNoisy ? 0.1 : 0 });
        const [result, convex] = [
          recoverLowRank(problem, { p, effort: 'fast' }),
          recoverLowRank(problem, { p: 1 }),
        ];
        expectConverged(result, p);
        expectConverged(convex, 1);
        const misfit = distance(multiply(problem.A, entriesOf(result)), problem.b);
        expect(misfit).toBeLessThanOrEqual(problem.epsilon * (1 + 1e-6) + 1e-9);
        expect(result.objective).toBeLessThanOrEqual(
          (1 + 1e-5) * convex.singularValues.reduce((sum, value) => sum + value ** p, 0),
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  describe('through maps too large to write out', () => {
    const [rows, cols, count] = [60, 50, 1500];
    const random = new Random(5);
    const truth = plantedMatrix(random, rows, cols, 1);
    const [first, second] = [sample(random, rows * cols, count), sample(random, rows * cols, count)];

    it('recovers from sampled entries, as triplets', () => {
      const A = {
        rows: count,
        cols: rows * cols,
        row: [...first.keys()],
        col: first,
        values: first.map(() => 2),
      };
      const result = recoverLowRank({ rows, cols, A, b: first.map((k) => 2 * truth[k]) });
      expectConverged(result);
      expect(errorOf(result, truth)).toBeLessThan(1e-11);
    });

    it('recovers from sums of entries, matrix-free', () => {
      const A = {
        rows: count,
        cols: rows * cols,
        apply(x, out) {
          for (let i = 0; i < count; i++) out[i] = x[first[i]] + 0.5 * x[second[i]];
        },
        applyTranspose(y, out) {
          for (let i = 0; i < count; i++) {
            out[first[i]] += y[i];
            out[second[i]] += 0.5 * y[i];
          }
        },
      };
      const b = new Float64Array(count);
      A.apply(truth, b);
      const result = recoverLowRank({ rows, cols, A, b });
      expectConverged(result);
      expect(errorOf(result, truth)).toBeLessThan(1e-11);
    });
  });

  describe('options', () => {
    const { problem, truth } = measuredMatrix(6, { rows: 8, cols: 8, rank: 2, count: 40 });

    it('goes on from a result or from entries', () => {
      const cold = recoverLowRank(problem);
      for (const start of [cold, truth]) {
        const warm = recoverLowRank(problem, { start });
        expect(errorOf(warm, truth)).toBeLessThan(1e-11);
        expect(warm.iterations).toBeLessThan(cold.iterations / 10);
      }
    });

    it.each([
      ['iteration-limit', { maxIterations: 30 }],
      ['time-limit', { timeLimitMs: 0 }],
      ['cancelled', { onProgress: ({ iteration }) => iteration < 20 }],
    ])('stops with %s, and figures that describe the answer', (status, options) => {
      const result = recoverLowRank(problem, options);
      expect(result.status).toBe(status);
      expect(result.warnings).toHaveLength(1);
      expect(distance(multiply(problem.A, entriesOf(result)), problem.b)).toBeCloseTo(result.residual, 10);
    });

    it('reports progress that never falls, and ends at 1', () => {
      const fractions: number[] = [];
      recoverLowRank(measuredMatrix(2, NOISY).problem, {
        onProgress: ({ fraction }) => void fractions.push(fraction),
      });
      expect(fractions.length).toBeGreaterThan(10);
      expect(fractions).toEqual([...fractions].sort((a, b) => a - b));
      expect(fractions.at(-1)).toBe(1);
    });
  });
});

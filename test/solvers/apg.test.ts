import { describe, expect, it } from 'vitest';
import { fitRegression, minimizePenalized, svd } from '../../src/index.js';
import { expectNear } from '../support/checks.js';
import { distance, norm, Random, sensingInstance } from '../support/instances.js';
import { unflat } from '../support/naive.js';
import { gradientOf, lassoBreach, naiveApg, squaredLoss } from '../support/smooth-losses.js';

const { A, b } = sensingInstance(1, 15, 30, 5, 0.01);
const loss = squaredLoss(unflat(A.data, 15, 30), b);
const lipschitz = svd(A).singularValues[0] ** 2;
const [lambda, step, method] = [0.02, 0.99 / lipschitz, 'apg'];
const start = new Random(2).normals(30);

describe("method 'apg'", () => {
  it.each([
    [0.5, 5],
    [0.5, 0],
    [0.3, 2],
    [1, 5],
  ])('makes the iterates of the definition at p = %d with memory %i', (p, memory) => {
    const { iterates, refused } = naiveApg(loss, start, { lambda, p, step, memory, count: 90 });
    if (memory === 0) expect(refused).toBeGreaterThan(0);
    for (const maxIterations of [1, 2, 3, 20, 90]) {
      const options = { method, p, memory, start, maxIterations, tolerance: 1e-14 };
      const fit = fitRegression({ A, b, lambda }, { ...options, step });
      expect(fit).toMatchObject({ status: 'iteration-limit', iterations: maxIterations });
      expectNear(fit.coefficients, iterates[maxIterations], 1e-10);
      const { x } = minimizePenalized({ loss: { ...loss, lipschitz }, lambda }, options);
      expectNear(x, iterates[maxIterations], 1e-10);
    }
  });

  it('starts from the ℓ1 solution, solved to a relative change of 1e-5', () => {
    const fista = naiveApg(loss, new Float64Array(30), {
      lambda,
      p: 1,
      step,
      memory: 5,
      count: 2000,
    }).iterates;
    const l1 = fista.find((x, k) => k > 0 && distance(x, fista[k - 1]) <= 1e-5 * norm(fista[k - 1]));
    const { iterates } = naiveApg(loss, l1, { lambda, p: 0.5, step, memory: 5, count: 2 });
    const fit = fitRegression({ A, b, lambda }, { method, step, maxIterations: 2 });
    expectNear(fit.coefficients, iterates[2], 1e-10);
  });

  it('is optimal when it converges at p = 1', () => {
    const { status, coefficients } = fitRegression({ A, b, lambda }, { method, p: 1 });
    expect(status).toBe('converged');
    expect(lassoBreach(gradientOf(loss, coefficients), coefficients, lambda)).toBeLessThan(1e-4);
  });

  it.each([0, 1, 5])('never lets the largest objective in a window of memory %i rise', (memory) => {
    const solvers = [
      (options) => fitRegression({ A, b, lambda, intercept: true }, options),
      (options) => minimizePenalized({ loss, lambda }, options),
    ];
    for (const solve of solvers) {
      const objectives: number[] = [];
      const onProgress = ({ objective }) => void objectives.push(objective);
      expect(solve({ method, memory, start, onProgress }).status).toBe('converged');
      const peaks = objectives.slice(memory).map((_, k) => Math.max(...objectives.slice(k, k + memory + 1)));
      expect(peaks.length).toBeGreaterThan(20);
      expect(peaks.filter((peak, k) => peak > peaks[k - 1] * (1 + 1e-13))).toEqual([]);
    }
  });

  it('takes a default step just under 1/‖A‖²', () => {
    const options = { method, start, maxIterations: 1 };
    const [first] = fitRegression({ A, b, lambda: 0 }, options).coefficients;
    const share = ((start[0] - first) / gradientOf(loss, start)[0]) * lipschitz;
    expect(share).toBeGreaterThan(0.98);
    expect(share).toBeLessThan(0.991);
  });

  it('does not call a step that is too long, or too short, a success', () => {
    const long = fitRegression({ A, b, lambda }, { method, start, step: 100 * step });
    expect(long.status).toBe('stalled');
    expect(long.warnings.join()).toContain('Try a step under');
    expect(long.coefficients.every(Number.isFinite)).toBe(true);
    const options = { method, start, maxIterations: 50 };
    expect(fitRegression({ A, b, lambda }, { ...options, step: 1e-12 }).status).toBe('iteration-limit');
    const overstated = { ...loss, lipschitz: 1e12 };
    expect(minimizePenalized({ loss: overstated, lambda }, options).status).toBe('iteration-limit');
  });
});

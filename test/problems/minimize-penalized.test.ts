import { describe, expect, it } from 'vitest';
import { minimizePenalized, svd } from '../../src/index.js';
import { expectNear, expectRefusal } from '../support/checks.js';
import { distance, norm, relativeError, sensingInstance } from '../support/instances.js';
import { identity, unflat } from '../support/naive.js';
import {
  gradientOf,
  lassoBreach,
  objectiveOf,
  proxGradientStep,
  squaredLoss,
} from '../support/smooth-losses.js';

const simple = squaredLoss(identity(2), [3, 1]);
const ANSWER = [2.69545315, 0];
const solveWith = (evaluate, options?) =>
  minimizePenalized({ loss: { size: 2, evaluate }, lambda: 1 }, options);

function sensing(seed: number) {
  const { A, b, x } = sensingInstance(seed, 20, 40, 5, 0.001);
  return { loss: squaredLoss(unflat(A.data, 20, 40), b), truth: x, lipschitz: svd(A).singularValues[0] ** 2 };
}

describe('minimizePenalized', () => {
  it.each([1, 1e-8, 1e8])('leaves zero, in units of %d', (unit) => {
    const result = minimizePenalized({
      loss: squaredLoss(
        [
          [1 / unit, 0],
          [0, 1 / unit],
        ],
        [3, 1],
      ),
      lambda: unit ** -0.5,
    });
    expect(result).toMatchObject({ kind: 'penalized', status: 'converged', support: Int32Array.of(0) });
    expectNear(result.x, [ANSWER[0] * unit, 0], 1e-5 * unit);
  });

  it.each([1, 2, 3, 4])('ends at a fixed point no higher than the truth, seed %i', (seed) => {
    const { loss, truth, lipschitz } = sensing(seed);
    for (const given of [loss, { ...loss, lipschitz }]) {
      const { x, status, objective, warnings } = minimizePenalized({ loss: given, lambda: 0.002 });
      expect([status, warnings]).toEqual(['converged', []]);
      expect(objective).toBeCloseTo(objectiveOf(loss, x, 0.002, 0.5), 12);
      expect(objective).toBeLessThan(objectiveOf(loss, truth, 0.002, 0.5));
      expect(distance(proxGradientStep(loss, x, 0.002, 0.5, 0.99 / lipschitz), x)).toBeLessThan(
        1e-6 * norm(x),
      );
    }
  });

  it.each(['auto', 'apg'])('is optimal at p = 1 with %s, with weights', (method) => {
    const { loss } = sensing(5);
    const penaltyWeights = Array.from({ length: 40 }, (_, j) => (j % 13) / 6);
    const { x, status } = minimizePenalized({ loss, lambda: 0.05, penaltyWeights }, { p: 1, method });
    expect(status).toBe('converged');
    expect(lassoBreach(gradientOf(loss, x), x, 0.05, penaltyWeights)).toBeLessThan(1e-5);
  });

  it('refits, and takes λ = 0 and a loss that is least at zero', () => {
    const refitted = minimizePenalized({ loss: simple, lambda: 1 }, { refit: true });
    expect(refitted).toMatchObject({ status: 'converged', refitted: true });
    expectNear(refitted.x, [3, 0], 1e-6);
    expectNear(minimizePenalized({ loss: simple, lambda: 0 }).x, [3, 1], 1e-6);
    const atZero = minimizePenalized({ loss: squaredLoss(identity(2), [0, 0]), lambda: 1 });
    expect(atZero).toMatchObject({ status: 'converged', objective: 0, violation: 0 });
  });

  it('backs away from overflow, and starts inside a domain that leaves out zero', () => {
    const poisson = ([t], gradient) => {
      gradient[0] = Math.exp(t) - 5000;
      return Math.exp(t) - 5000 * t;
    };
    const counted = minimizePenalized({ loss: { size: 1, evaluate: poisson }, lambda: 1000 }, { p: 1 });
    expectNear(counted.x, [Math.log(4000)], 1e-5);
    const barrier = ([t], gradient) => {
      gradient[0] = -1 / t;
      return -Math.log(t);
    };
    const problem = { loss: { size: 1, evaluate: barrier }, lambda: 4 };
    expectNear(minimizePenalized(problem, { start: [9] }).x, [0.25], 1e-5);
    expectRefusal(() => minimizePenalized(problem), 'at zero');
  });

  it('stops at a limit with its lowest point, and repeats its bits', () => {
    const { loss, truth } = sensing(1);
    const problem = { loss, lambda: 0.002 };
    const early = minimizePenalized(problem, { maxIterations: 10 });
    expect(early).toMatchObject({ status: 'iteration-limit', iterations: 10 });
    expect(early.objective).toBeLessThan(objectiveOf(loss, new Float64Array(40), 0, 1) / 2);
    expect(minimizePenalized(problem, { onProgress: () => false }).status).toBe('cancelled');
    expect(minimizePenalized(problem, { timeLimitMs: 0 }).status).toBe('time-limit');
    expect(relativeError(minimizePenalized(problem, { start: early }).x, truth)).toBeLessThan(0.05);
    expect(minimizePenalized(problem).x).toEqual(minimizePenalized(problem).x);
  });

  it.each([
    [{ loss: null }, 'loss must be an object'],
    [{ loss: { size: 0, evaluate() {} } }, 'loss.size'],
    [{ loss: { size: 2 } }, 'loss.evaluate must be a function'],
    [{ loss: { ...simple, lipschitz: -1 } }, 'loss.lipschitz'],
    [{ lambda: NaN }, 'lambda'],
    [{ penaltyWeights: [1] }, 'penaltyWeights must have length 2'],
    [{ lamda: 1 }, "no field 'lamda'"],
  ])('refuses %j', (change, words) => {
    expectRefusal(() => minimizePenalized({ loss: simple, lambda: 1, ...change }), words);
  });
});

describe.each(['auto', 'apg'])('a loss that misbehaves, with %s', (method) => {
  const turningAfter = (calls: number, misbehave) => (x, gradient) =>
    calls-- > 0 ? simple.evaluate(x, gradient) : misbehave(x, gradient);

  it.each([0, 12])('is refused by name, after %i good calls', (calls) => {
    const refuse = (misbehave, words) =>
      expectRefusal(() => solveWith(turningAfter(calls, misbehave), { method }), words);
    refuse(() => NaN, 'must be finite, but got NaN');
    refuse(() => Infinity, 'must be finite, but got Infinity');
    refuse(() => -Infinity, '-Infinity');
    refuse(() => undefined, 'must be a number');
    refuse(async () => 1, 'synchronous');
    refuse((_, gradient) => gradient.fill(NaN).length, 'gradient[0]');
    refuse((x) => structuredClone(x, { transfer: [x.buffer] })[0], 'detached');
  });

  it('passes its own error on, and may change its argument or solve again', () => {
    const fail = () => {
      throw new RangeError('mine');
    };
    expect(() => solveWith(turningAfter(12, fail), { method })).toThrow(RangeError);
    const meddling = (x, gradient) => {
      const value = simple.evaluate(x, gradient);
      x.set(solveWith(simple.evaluate).x);
      return value;
    };
    expectNear(solveWith(meddling, { method }).x, ANSWER, 1e-5);
  });

  it.each([0, -1, 0.5, 2])('is refused if its gradient is %d times the true one', (factor) => {
    const evaluate = (x, gradient) => {
      const value = simple.evaluate(x, gradient);
      gradient.set(gradient.map((slope) => factor * slope));
      return value;
    };
    expectRefusal(() => solveWith(evaluate, { method }), 'must write the gradient of its value');
  });

  it('is solved, with a warning, if its lipschitz is too small', () => {
    const result = minimizePenalized({ loss: { ...simple, lipschitz: 0.01 }, lambda: 1 }, { method });
    expect(result.status).toBe('converged');
    expectNear(result.x, ANSWER, 1e-5);
    expect(result.warnings.join()).toContain('loss.lipschitz is 0.01');
  });

  it('is not a success if it is undefined around its minimum, or has none', () => {
    const walled = (x, gradient) => (x[0] > 2 ? NaN : simple.evaluate(x, gradient));
    const falling = (x, gradient) => {
      gradient[0] = -5;
      return -5 * x[0];
    };
    for (const evaluate of [walled, falling]) {
      let outcome: string;
      try {
        outcome = solveWith(evaluate, { method, maxIterations: 3000 }).status;
      } catch (error) {
        outcome = error.code;
      }
      expect(['stalled', 'iteration-limit', 'INVALID_INPUT']).toContain(outcome);
    }
  });
});

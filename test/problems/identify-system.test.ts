import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { identifySystem, simulate } from '../../src/index.js';
import { expectNear } from '../support/checks.js';
import {
  experiment,
  FOURTH_ORDER,
  filter,
  hankelValues,
  misfit,
  polynomialProduct,
  resonance,
} from '../support/systems.js';

const radii = ({ poles }) => poles.real.map((real, i) => Math.hypot(real, poles.imag[i]));
const penalty = (taps, p) =>
  hankelValues(taps).reduce((sum, value) => sum + (value > 1e-10 ? value ** p : 0), 0);
const { record, noiseNorm } = experiment({ samples: 60, noise: 0.03 });
const NOISY = { ...record, length: 24, epsilon: 1.1 * noiseNorm, atRest: true };

/** Checks every figure of a converged result against its taps and its model. */
function expectSound(problem, result, p = 0.5) {
  const { impulseResponse: taps, order } = result;
  const values = hankelValues(taps);
  expect(result.status).toBe('converged');
  expect(misfit(problem, taps)).toBeLessThanOrEqual(result.epsilon * (1 + 1e-6));
  expect(result.residual).toBeCloseTo(misfit(problem, taps), 9);
  expect(values[order] ?? 0).toBeLessThanOrEqual(2e-12 * values[0]);
  expectNear(result.hankelSingularValues, values.slice(0, order), 1e-10 * values[0]);
  expect(result.objective).toBeCloseTo(
    values.slice(0, order).reduce((sum, value) => sum + value ** p, 0),
    5,
  );
  const mean = problem.output.reduce((sum, value) => sum + value) / problem.output.length;
  const errors = simulate(result, problem.input, result.initialState).map(
    (value, t) => value - problem.output[t],
  );
  const spread = Math.hypot(...problem.output.map((value) => value - mean));
  expect(result.fit).toBeCloseTo(100 * (1 - Math.hypot(...errors) / spread), 5);
}

describe('the taps', () => {
  test('are feasible, of exact rank, and of no more than the true order', () => {
    const cases = fc.record({
      seed: fc.nat(),
      length: fc.integer({ min: 11, max: 22 }),
      noise: fc.constantFrom(1e-4, 0.01, 0.2),
      p: fc.constantFrom(0.3, 0.5, 0.8, 1),
      atRest: fc.boolean(),
    });
    const holds = ({ seed, length, noise, p, atRest }) => {
      const numerator = filter(
        FOURTH_ORDER.numerator,
        FOURTH_ORDER.denominator,
        new Float64Array(length).fill(1, 0, 1),
      );
      const { record } = experiment({
        numerator: [...numerator],
        denominator: [1],
        samples: 70,
        noise,
        seed,
      });
      const problem = { ...record, length, atRest, epsilon: misfit({ ...record, atRest }, numerator) };
      const result = identifySystem(problem, { p });
      expectSound(problem, result, p);
      if (p < 1) expect(result.order).toBeLessThanOrEqual(4);
      else expect(result.objective).toBeLessThanOrEqual(penalty(numerator, 1));
    };
    fc.assert(fc.property(cases, holds), { seed: 1, numRuns: 25 });
  });

  test('at p = 1 solve a problem that has a closed form', () => {
    // An impulse makes the taps the output. Taps 1 and 2 form a 1 x 2 matrix, whose nuclear norm is its length.
    const result = identifySystem(
      { input: [1, 0, 0], output: [7, 3, 4], length: 3, epsilon: 1, atRest: true },
      { p: 1 },
    );
    expectNear(result.impulseResponse, [7, 2.4, 3.2], 1e-7);
  });

  test("at p = 1 agree with the paper's method, which shares no solver with the default", () => {
    const auto = identifySystem(NOISY, { p: 1 });
    const paper = identifySystem(NOISY, { p: 1, method: 'pqn-admm', rho: 30, maxIterations: 1500 });
    expect(paper.objective / auto.objective).toBeCloseTo(1, 4);
    expectNear(paper.impulseResponse, auto.impulseResponse, 1e-3);
  });

  test('are recovered from fewer samples than there are taps', () => {
    const { record } = experiment({ samples: 20 });
    const result = identifySystem({ ...record, length: 30, epsilon: 0, atRest: true });
    expect([result.status, result.order]).toEqual(['converged', 4]);
    const impulse = new Float64Array(30).fill(1, 0, 1);
    expectNear(
      result.impulseResponse,
      filter(FOURTH_ORDER.numerator, FOURTH_ORDER.denominator, impulse),
      1e-6,
    );
  });
});

describe('with nothing given', () => {
  const slow = polynomialProduct(resonance(0.99, 0.4), resonance(0.99, 1.3));
  test.each([
    ['a system not at rest', { skip: 30, noise: 0.01, samples: 200 }, [0.8, 0.8, 0.7, 0.7], 0.02],
    ['no noise', { skip: 30 }, [0.8, 0.8, 0.7, 0.7], 1e-8],
    ['coloured input', { colour: [1, -0.95], noise: 0.003, samples: 300 }, [0.8, 0.8, 0.7, 0.7], 0.02],
    ['light damping', { denominator: slow, noise: 0.01, samples: 600 }, [0.99, 0.99, 0.99, 0.99], 1e-3],
    [
      'an integrator',
      { numerator: [0, 1], denominator: [1, -1.6, 0.6], skip: 50, noise: 1e-3 },
      [1, 0.6],
      0.01,
    ],
    ['an unstable plant', { numerator: [0, 1], denominator: [1, -1.03], noise: 1e-3 }, [1.03], 1e-3],
  ])('%s gives the true poles', (_, setting, wanted, tolerance) => {
    const { record } = experiment(setting);
    const result = identifySystem(record, { effort: 'fast' });
    expectSound(record, result);
    expectNear(radii(result), wanted, tolerance);
    expect(result.warnings.join().includes('unstable, integrating')).toBe(wanted[0] >= 1);
  });

  test('a long delay is not taken for noise', () => {
    const { record } = experiment({ numerator: [0, 0, 0, 0, 0, 0, 0, 1], denominator: [1], noise: 0.01 });
    const result = identifySystem(record);
    expect(result.order).toBe(7);
    expect(result.fit).toBeGreaterThan(98);
  });

  test('a long record is fitted whole, though it is quiet at first', () => {
    const input = experiment({ samples: 9000 }).record.input.fill(0, 0, 5000);
    const result = identifySystem(
      { input, output: filter([0, 1], [1, -0.5], input), length: 12 },
      { effort: 'fast' },
    );
    expectNear(result.poles.real, [0.5], 1e-9);
  });

  test('the epsilon chosen gives the same order when passed back', () => {
    const chosen = identifySystem(record);
    const again = identifySystem({
      ...record,
      epsilon: chosen.epsilon,
      length: chosen.impulseResponse.length,
    });
    expect([chosen.order, again.order, chosen.refitted, again.refitted]).toEqual([4, 4, true, false]);
  });

  test('detrend removes the means, and simulate restores them', () => {
    const { record, clean } = experiment({ samples: 600, noise: 0.05 });
    const input = record.input.map((value) => value + 50);
    const result = identifySystem({
      input,
      output: record.output.map((value) => value - 7),
      length: 30,
      detrend: true,
    });
    expect(result.inputOffset).toBeCloseTo(input.reduce((sum, value) => sum + value) / 600, 10);
    expectNear(
      simulate(result, input, result.initialState),
      clean.map((value) => value - 7),
      0.15,
    );
  });
});

describe('options', () => {
  const plain = identifySystem(NOISY);

  test('refit keeps the order and lowers the misfit', () => {
    const refit = identifySystem(NOISY, { refit: true });
    expectSound(NOISY, refit);
    expect([refit.order, refit.refitted]).toEqual([plain.order, true]);
    expect(refit.residual).toBeLessThan(noiseNorm);
  });

  test("refit: false with epsilon 'auto' ends on the bound", () => {
    const result = identifySystem(record, { refit: false });
    expect(result.refitted).toBe(false);
    expect(result.residual / result.epsilon).toBeCloseTo(1, 6);
  });

  test.each(['fast', 'thorough'] as const)('effort %s finds the same order', (effort) => {
    expect(identifySystem(NOISY, { effort }).order).toBe(plain.order);
  });

  test('a start, also from JSON, leads back to the same answer in fewer steps', () => {
    for (const start of [plain, plain.impulseResponse, JSON.parse(JSON.stringify(plain))]) {
      const warm = identifySystem(NOISY, { start });
      expectNear(warm.impulseResponse, plain.impulseResponse, 1e-6);
      expect(warm.iterations).toBeLessThan(plain.iterations);
    }
  });

  test("the paper's method converges to the same taps, or stops at the iterate asked for", () => {
    const paper = identifySystem(NOISY, { method: 'pqn-admm' });
    expect([paper.status, paper.order]).toEqual(['converged', plain.order]);
    expectNear(paper.impulseResponse, plain.impulseResponse, 1e-4);
    expect(identifySystem(record, { method: 'pqn-admm', maxIterations: 3 }).iterations).toBe(3);
  });

  test.each([
    ['iteration-limit', { maxIterations: 2 }],
    ['time-limit', { timeLimitMs: 0 }],
    ['cancelled', { onProgress: () => false }],
  ])('%s returns feasible taps and a model of their order', (status, options) => {
    for (const problem of [NOISY, record]) {
      const result = identifySystem(problem, options);
      expect(result.status).toBe(status);
      expect(misfit(problem, result.impulseResponse)).toBeLessThanOrEqual(result.epsilon * (1 + 1e-6));
      expect(result.stateSpace.A.rows).toBe(result.order);
      expect(result.fit).not.toBeNaN();
    }
  });

  test('progress rises to 1, and does not change the answer', () => {
    const fractions: number[] = [];
    const watched = identifySystem(NOISY, { onProgress: ({ fraction }) => void fractions.push(fraction) });
    expect(fractions.length).toBeGreaterThan(5);
    expect(fractions).toEqual([...fractions].sort((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
    expect(watched.impulseResponse).toEqual(plain.impulseResponse);
  });
});

import { describe, expect, it } from 'vitest';
import { recoverLowRank } from '../../src/index.js';
import { expectNear, expectRefusal } from '../support/checks.js';
import { apply, identity, transpose } from '../support/naive.js';
import { entriesOf, expectConverged } from '../support/planted.js';

/** [[1, 2], [2, ?]], which has rank 1 if the gap holds 4. */
const BASE = { rows: 2, cols: 2, A: identity(4).slice(0, 3), b: [1, 2, 2] };
const WHOLE = { rows: 2, cols: 2, A: identity(4) };
const METHODS = ['auto', 'pqn-admm'] as const;

function expectAnswer(problem, wanted, options = {}, tolerance = 1e-6) {
  const result = recoverLowRank(problem, options);
  expectConverged(result, (options as { p?: number }).p);
  expectNear(entriesOf(result), wanted, tolerance * Math.max(...wanted.map(Math.abs)));
  return result;
}

describe('recoverLowRank on awkward input', () => {
  it('goes beyond the nuclear norm', () => {
    expect(expectAnswer(BASE, [1, 2, 2, 4]).rank).toBe(1);
    expectAnswer(BASE, [1, 2, 2, 1], { p: 1 }, 1e-5);
  });

  it('leaves a symmetric trap, with the same bits every run', () => {
    const trace = { rows: 2, cols: 2, A: [[1, 0, 0, 1]], b: [1] };
    const result = recoverLowRank(trace);
    expectConverged(result);
    expectNear(result.singularValues, [1], 1e-6);
    expect(recoverLowRank(trace).U).toEqual(result.U);
    expect(recoverLowRank(trace, { seed: 1 }).U).not.toEqual(result.U);
  });

  it('leaves a row that nothing measures at zero', () => {
    expectAnswer({ rows: 2, cols: 2, A: identity(4).slice(0, 2), b: [3, 1] }, [3, 1, 0, 0], {}, 1e-4);
  });

  it.each([
    ['b is zero', { ...BASE, b: [0, 0, 0] }],
    ['A and b are zero', { ...BASE, A: [[0, 0, 0, 0]], b: [0] }],
    ['zero is on the ball', { ...WHOLE, b: [3, 0, 0, 4], epsilon: 5 }],
    ['zero is inside it', { ...WHOLE, b: [3, 0, 0, 4], epsilon: 6 }],
  ])('gives rank 0 at once if %s', (_, problem) => {
    const zero = { status: 'converged', rank: 0, objective: 0, violation: 0 };
    expect(recoverLowRank(problem, { refit: true })).toMatchObject({ ...zero, iterations: 0 });
    expect(recoverLowRank(problem, { method: 'pqn-admm' })).toMatchObject(zero);
  });

  it('meets the constraint when it reports success', () => {
    const result = expectAnswer({ ...WHOLE, b: [3, 0, 0, 0.6], epsilon: 1 }, [2.2, 0, 0, 0], {}, 1e-4);
    expect(result.rank).toBe(1);
    expect(result.residual).toBeCloseTo(1, 6);
  });

  it.each(METHODS)('gives the least epsilon if there is no solution, by %s', (method) => {
    const clash = { rows: 1, cols: 1, A: [[1], [1]], b: [0, 2] };
    const result = recoverLowRank({ ...clash, epsilon: 1 }, { method });
    expect(result.status).toBe('infeasible');
    expect(result.warnings[0]).toContain('1.41421357');
    expectAnswer({ ...clash, epsilon: 1.5 }, [0.64644661], { method });
    expect(recoverLowRank({ ...BASE, A: [[0, 0, 0, 0]], b: [1] }, { method }).status).toBe('infeasible');
  });

  it('accepts the least epsilon that it gave', () => {
    const clash = { rows: 1, cols: 1, A: [[1], [1]], b: [0, 2], epsilon: 1.41421357 };
    for (const p of [0.5, 1]) expectAnswer(clash, [1], { p }, 2e-3);
  });

  it.each([1e8, 1e-8, 1e200, 1e-200])('does not depend on a unit of %d', (unit) => {
    const scaled = (row) => row.map((entry) => entry * unit);
    expectAnswer({ ...BASE, b: scaled(BASE.b) }, scaled([1, 2, 2, 4]));
    expectAnswer({ ...BASE, A: [scaled(BASE.A[0]), ...BASE.A.slice(1)], b: [unit, 2, 2] }, [1, 2, 2, 4]);
    expectAnswer(
      { ...WHOLE, A: WHOLE.A.map(scaled), b: scaled([3, 0, 0, 0.6]), epsilon: unit },
      [2.2, 0, 0, 0],
      {},
      1e-4,
    );
  });

  it('takes dependent rows, unless they disagree', () => {
    const A = [...BASE.A, [2, 2, 0, 0]];
    expectAnswer({ ...BASE, A, b: [1, 2, 2, 6] }, [1, 2, 2, 4]);
    expect(recoverLowRank({ ...BASE, A, b: [1, 2, 2, 7] }).status).toBe('infeasible');
  });

  it('sums repeated triplets, reads views, and changes neither', () => {
    const A = { rows: 3, cols: 4, row: [2, 0, 1, 0], col: [2, 0, 1, 0], values: [1, 0.5, 1, 0.5] };
    const b = Float64Array.of(9, 9, 1, 2, 2).subarray(2);
    expectAnswer({ ...BASE, A, b }, [1, 2, 2, 4]);
    expect([...b, ...A.values]).toEqual([1, 2, 2, 1, 0.5, 1, 0.5]);
  });

  it.each([
    ['A[0][1]', { A: [[1, NaN, 0, 0]], b: [1] }, {}],
    ['A[1]', { A: [[1, 0, 0, 0], [1]], b: [1, 1] }, {}],
    ['A must', { A: [] }, {}],
    ['b[1]', { b: [1, Infinity, 2] }, {}],
    ['row of A', { b: [1] }, {}],
    ['epsilon', { epsilon: NaN }, {}],
    ['rows must', { rows: 0 }, {}],
    ['column count of A', { cols: 3 }, {}],
    ["'rank'", { rank: 1 }, {}],
    ['p must', {}, { p: 0 }],
    ['p must', {}, { p: 1.5 }],
    ["'tolerence'", {}, { tolerence: 1e-3 }],
    ["'apg'", {}, { method: 'apg' }],
    ['start', {}, { start: [1, 2] }],
  ])('refuses bad input, naming %s', (words, change, options) => {
    expectRefusal(() => recoverLowRank({ ...BASE, ...change }, options), words);
  });

  it('refuses a size that it cannot hold', () => {
    expectRefusal(() => recoverLowRank({ ...BASE, rows: 1e5, cols: 1e5 }), 'rows * cols', 'LIMIT_EXCEEDED');
  });

  it('survives callbacks that misbehave', () => {
    const withApply = (after) => ({
      ...BASE,
      A: {
        rows: 3,
        cols: 4,
        apply(x, out) {
          out.set(apply(BASE.A, x));
          after(out);
        },
        applyTranspose: (y, out) => out.set(apply(transpose(BASE.A), y)),
      },
    });
    const fail = () => {
      throw new RangeError('mine');
    };
    expect(() => recoverLowRank(withApply(fail))).toThrow('mine');
    expect(() => recoverLowRank(BASE, { onProgress: fail })).toThrow('mine');
    expectRefusal(() => recoverLowRank(withApply((out) => out.fill(NaN))), 'A.apply');
    expectRefusal(
      () => recoverLowRank(withApply((out) => structuredClone(out, { transfer: [out.buffer] }))),
      'detached',
    );
    expectAnswer(
      withApply(() => recoverLowRank({ ...WHOLE, b: [1, 2, 3, 4] })),
      [1, 2, 2, 4],
    );
    expectAnswer(BASE, [1, 2, 2, 4], {
      onProgress: () => void recoverLowRank({ ...WHOLE, b: [1, 2, 3, 4] }),
    });
  });
});

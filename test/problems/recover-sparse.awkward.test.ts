import { describe, expect, test } from 'vitest';
import { recoverSparse } from '../../src/index.js';
import { distance } from '../support/instances.js';

const A = [
  [1, 0, 1],
  [0, 1, 1],
];
const I = [
  [1, 0],
  [0, 1],
];

describe.each([0.5, 0.2, 1])('hand-solved cases at p = %d', (p) => {
  test.each([
    ['the base case', { A, b: [1, 1] }, [0, 0, 1]],
    [
      'a zero column',
      {
        A: [
          [1, 0, 0],
          [0, 0, 1],
        ],
        b: [3, 1],
      },
      [3, 0, 1],
    ],
    ['b = 0', { A, b: [0, 0] }, [0, 0, 0]],
    ['zero on the boundary', { A: I, b: [3, 4], epsilon: 5 }, [0, 0]],
    ['zero inside', { A: I, b: [3, 4], epsilon: 6 }, [0, 0]],
    ['a bound that is used up', { A: I, b: [3, 0.6], epsilon: 1 }, [2.2, 0]],
    ['a tall matrix', { A: [[1], [1]], b: [0, 2], epsilon: 1.5 }, [1 - Math.SQRT2 / 4]],
    ['large units', { A, b: [1e8, 1e8] }, [0, 0, 1e8]],
    ['small units', { A, b: [1e-8, 1e-8] }, [0, 0, 1e-8]],
    ['units near overflow', { A, b: [1e150, 1e150] }, [0, 0, 1e150]],
    ['one row in other units', { A: [[1e8, 0, 1e8], A[1]], b: [1e8, 1] }, [0, 0, 1]],
    [
      'dependent rows',
      {
        A: [
          [1, 2],
          [2, 4],
        ],
        b: [2, 4],
      },
      [0, 1],
    ],
    ['a zero row', { A: [...A, [0, 0, 0]], b: [1, 1, 0] }, [0, 0, 1]],
    [
      'shuffled and repeated triplets',
      {
        A: { rows: 2, cols: 3, row: [1, 0, 1, 0, 0], col: [2, 2, 1, 0, 2], values: [1, 0.5, 1, 1, 0.5] },
        b: [1, 1],
      },
      [0, 0, 1],
    ],
    ['a view into a larger buffer', { A, b: Float64Array.of(9, 9, 1, 1).subarray(2) }, [0, 0, 1]],
    ['a heavy weight', { A, b: [1, 1], penaltyWeights: [1, 1, 3] }, [1, 1, 0]],
    ['free entries', { A, b: [1, 2], penaltyWeights: [0, 0, 1] }, [1, 2, 0]],
    ['an entry held at zero', { A, b: [1, 1], upper: [9, 9, 0] }, [1, 1, 0]],
    ['an entry held off zero', { A, b: [1, 1], lower: [-9, -9, 2] }, [-1, -1, 2]],
    ['no negative entry', { A: [[1, -3]], b: [2], lower: 0 }, [2, 0]],
  ])('%s', (_, problem, answer) => {
    const result = recoverSparse(problem, { p });
    expect(result.status).toBe('converged');
    expect(distance(result.x, answer)).toBeLessThanOrEqual(1e-9 * Math.max(...answer.map(Math.abs)));
    expect([...result.support]).toEqual(answer.flatMap((entry, i) => (entry === 0 ? [] : [i])));
    expect(result.violation).toBeLessThanOrEqual(1e-9);
    expect(result.warnings).toEqual([]);
  });

  test.each([
    ['too tight a bound', { A: [[1], [1]], b: [0, 2], epsilon: 1 }, Math.SQRT2],
    [
      'inconsistent rows',
      {
        A: [
          [1, 2],
          [2, 4],
        ],
        b: [2, 5],
      },
      Math.sqrt(0.2),
    ],
    ['a zero matrix', { A: [[0, 0]], b: [3] }, 3],
    ['bounds that are too tight', { A: [[1, 1]], b: [3], upper: 1 }, 1],
  ])('%s is infeasible, and the warning gives a bound that works', (_, problem, least) => {
    const result = recoverSparse(problem, { p });
    expect(result.status).toBe('infeasible');
    expect(result.residual).toBeCloseTo(least, 9);
    const epsilon = Number(/least epsilon that works is (.*)\.$/.exec(result.warnings.join())[1]);
    expect(epsilon).toBeCloseTo(least, 7);
    expect(recoverSparse({ ...problem, epsilon }, { p }).status).toBe('converged');
  });
});

test('equal columns do not share the weight, and every run picks the same one', () => {
  const { x } = recoverSparse({ A: [[1, 1]], b: [1] });
  expect([...x].sort()).toEqual([0, expect.closeTo(1, 14)]);
  expect(recoverSparse({ A: [[1, 1]], b: [1] }).x).toEqual(x);
});

test('b = 0 takes no iteration', () => {
  expect(recoverSparse({ A, b: [0, 0] })).toMatchObject({
    iterations: 0,
    objective: 0,
    violation: 0,
    residual: 0,
  });
});

test('a refit undoes the shrinkage', () => {
  const result = recoverSparse({ A: I, b: [3, 0.6], epsilon: 1 }, { refit: true });
  expect(result).toMatchObject({ status: 'converged', refitted: true, residual: expect.closeTo(0.6, 12) });
  expect(distance(result.x, [3, 0])).toBeLessThan(1e-12);
  expect(result.objective).toBeCloseTo(Math.sqrt(3), 12);
});

test.each([
  [{ A: [[1, Number.NaN]], b: [1] }, {}, /A\[0\]\[1\].*NaN/],
  [{ A, b: [1, Infinity] }, {}, /b\[1\].*Infinity/],
  [{ A, b: [1, 1], epsilon: Number.NaN }, {}, /epsilon.*NaN/],
  [{ A, b: [1, 1], epsilon: -1 }, {}, /epsilon.*-1/],
  [{ A: [[1, 2], [1]], b: [1, 1] }, {}, /A\[1\]/],
  [{ A: [], b: [] }, {}, /^A /],
  [{ A, b: [1] }, {}, /^b .*row of A/],
  [{ A }, {}, /^b /],
  [{ A, b: [1, 1], eps: 1 }, {}, /eps/],
  [{ A, b: [1, 1], penaltyWeights: [1, -1, 1] }, {}, /penaltyWeights\[1\]/],
  [{ A, b: [1, 1], lower: 1, upper: 0 }, {}, /lower/],
  [{ A, b: [1, 1] }, { p: 0 }, /^p /],
  [{ A, b: [1, 1] }, { p: 1.5 }, /^p .*1\.5/],
  [{ A, b: [1, 1] }, { tolerence: 1e-3 }, /tolerence.*tolerance/],
  [{ A, b: [1, 1] }, { method: 'apg' }, /penalised/],
  [{ A, b: [1, 1] }, { method: 'pqn-admm', roots: 'companion', p: 0.123 }, /denominator/],
  [{ A, b: [1, 1] }, { start: [1] }, /^start /],
  [null, {}, /^problem /],
])('bad input %# is named', (problem, options, message) => {
  expect(() => recoverSparse(problem, options)).toThrow(
    expect.objectContaining({ code: 'INVALID_INPUT', message: expect.stringMatching(message) }),
  );
});

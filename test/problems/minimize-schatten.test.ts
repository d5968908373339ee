import { describe, expect, it } from 'vitest';
import { minimizeSchatten, sets } from '../../src/index.js';
import { expectNear, expectRefusal } from '../support/checks.js';
import { Random } from '../support/instances.js';
import { dot, flat, gaussian, identity, table } from '../support/naive.js';
import { entriesOf, errorOf, expectConverged } from '../support/planted.js';

const solve = (set, options = {}) => minimizeSchatten({ rows: 2, cols: 2, set }, options);
const times = (unit, entries) => entries.map((entry) => entry * unit);

/** [[1, 2], [2, anything]], as a user would write it. */
const THREE_KNOWN = { size: 4, project: (x, out) => out.set([1, 2, 2, x[3]]) };

describe('minimizeSchatten', () => {
  // Each optimum is worked out by hand: the singular values at p = ½, and the nuclear norm at p = 1.
  it.each([
    ['box', sets.box([1, 1, 1, 1], 3), [2], 2],
    ['halfspace', sets.halfspace([-4, 0, 0, -1], -2), [0.5], 0.5],
    ['simplex', sets.simplex(4, 2), [1], 1],
    ['2-ball', sets.ball([3, 0, 0, 0.6], 1), [2.2], 2.2],
    ['1-ball', sets.ball([3, 0, 0, 0], 1, 1), [2], 2],
    ['hinge', sets.hinge(4, 0.5), [1], 1],
    ['preimage', sets.preimage([[1, 0, 0, 1]], sets.box([1], [2])), [1], 1],
    ["user's set", THREE_KNOWN, [5], 4],
    [
      'nested sets',
      sets.intersection(sets.intersection(THREE_KNOWN, sets.hankel(2, 2)), sets.positiveSemidefinite(2)),
      [5],
      5,
    ],
  ])('solves a %s', (_, set, values, nuclearNorm) => {
    const [result, convex] = [solve(set), solve(set, { p: 1 })];
    expect(result.kind).toBe('schatten');
    expectConverged(result);
    expectNear(result.singularValues, values, 1e-4);
    expectConverged(convex, 1);
    expectNear([convex.objective], [nuclearNorm], 1e-5 * nuclearNorm);
  });

  it('retrieves a vector from the squares of its measurements', () => {
    const random = new Random(1);
    const x = random.normals(6);
    const outer = (a) => flat(table(6, 6, (i, j) => a[i] * a[j]));
    const probes = gaussian(random, 14, 6);
    const squares = sets.ball(
      probes.map((a) => dot(a, x) ** 2),
      0,
    );
    const set = sets.intersection(sets.positiveSemidefinite(6), sets.preimage(probes.map(outer), squares));
    const result = minimizeSchatten({ rows: 6, cols: 6, set });
    expectConverged(result);
    expect(result.rank).toBe(1);
    expect(errorOf(result, outer(x))).toBeLessThan(1e-4);
  });

  it('fills gaps in a sum of two exponentials', () => {
    const truth = flat(table(6, 7, (i, j) => 0.9 ** (i + j) + (-0.8) ** (i + j)));
    const known = [0, 1, 3, 4, 6, 20, 27, 41];
    const samples = sets.ball(
      known.map((k) => truth[k]),
      0,
    );
    const set = sets.intersection(
      sets.hankel(6, 7),
      sets.preimage(
        known.map((k) => identity(42)[k]),
        samples,
      ),
    );
    const result = minimizeSchatten({ rows: 6, cols: 7, set });
    expect(result.rank).toBe(2);
    expect(errorOf(result, truth)).toBeLessThan(1e-4);
  });

  it('leaves a symmetric trap, with the same bits every run', () => {
    const trace = sets.halfspace(times(-1, identity(3).flat()), -1);
    const run = () =>
      minimizeSchatten({ rows: 3, cols: 3, set: sets.intersection(sets.positiveSemidefinite(3), trace) });
    const result = run();
    expectNear(result.singularValues, [1], 1e-5);
    expect(run().U).toEqual(result.U);
  });

  it.each([1e-100, 1e-8, 1e8, 1e100])('does not depend on a unit of %d', (unit) => {
    const set = sets.intersection(
      sets.hankel(2, 2),
      sets.box(times(unit, [1, 2, -9, -9]), times(unit, [1, 2, 9, 9])),
    );
    const result = solve(set);
    expectConverged(result);
    expectNear(times(1 / unit, entriesOf(result)), [1, 2, 2, 4], 1e-4);
  });

  it('gives rank 0 at once if the set holds zero', () => {
    for (const set of [sets.hankel(2, 2), sets.positiveSemidefinite(2), sets.ball([3, 0, 0, 4], 5)])
      expect(solve(set)).toMatchObject({ status: 'converged', rank: 0, iterations: 0 });
  });

  it.each([
    ['boxes', sets.intersection(sets.box([1, 1, 1, 1], 2), sets.box([0, 0, 0, 0], 0.5))],
    ['a simplex and a ball', sets.intersection(sets.simplex(4), sets.ball([-1, 0, 0, 1], 0.5))],
    ['a cone and a ball', sets.intersection(sets.positiveSemidefinite(2), sets.ball([-1, 0, 0, 1], 0.5))],
  ])('reports that %s do not meet', (_, set) => {
    const result = solve(set);
    expect(result.status).toBe('infeasible');
    expect(result.warnings[0]).toContain('empty');
  });

  it('is not held by a poor start, and stops at a limit', () => {
    expectNear(solve(THREE_KNOWN, { start: [1, 2, 2, -50] }).singularValues, [5], 1e-4);
    expect(solve(THREE_KNOWN, { maxIterations: 3 })).toMatchObject({
      status: 'iteration-limit',
      iterations: 3,
    });
  });

  it('says that it ignores refit', () => {
    expect(solve(THREE_KNOWN, { refit: true })).toMatchObject({
      refitted: false,
      warnings: [expect.stringContaining('refit')],
    });
  });

  it('refuses bad input', () => {
    expectRefusal(() => solve(sets.simplex(5)), 'set.size');
    expectRefusal(() => solve([1, 2, 3, 4]), 'set must');
    expectRefusal(() => minimizeSchatten({ rows: 2, cols: NaN, set: THREE_KNOWN }), 'cols');
    const vast = { rows: 5000, cols: 5000, set: { ...THREE_KNOWN, size: 25e6 } };
    expectRefusal(() => minimizeSchatten(vast), 'rows * cols', 'LIMIT_EXCEEDED');
  });

  it('survives a projection that misbehaves in mid-solve', () => {
    const misbehaving = (mischief) => {
      let calls = 0;
      const project = (x, out) => {
        THREE_KNOWN.project(x, out);
        if (++calls === 20) mischief(out);
      };
      return { size: 4, project };
    };
    const fail = () => {
      throw new RangeError('mine');
    };
    expect(() => solve(misbehaving(fail))).toThrow('mine');
    expectRefusal(() => solve(misbehaving((out) => out.fill(NaN))), 'set.project');
    expectRefusal(
      () => solve(misbehaving((out) => structuredClone(out, { transfer: [out.buffer] }))),
      'detached',
    );
    expectNear(solve(misbehaving(() => solve(sets.simplex(4)))).singularValues, [5], 1e-4);
  });
});

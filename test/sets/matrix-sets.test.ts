import { describe, expect, it } from 'vitest';
import { minimizeLp, sets } from '../../src/index.js';
import { readBlocks } from '../../src/sets/composite.js';
import { expectNear, expectRefusal } from '../support/checks.js';
import { Random } from '../support/instances.js';
import { dot, flat, gaussian, minus, multiply, table, transpose } from '../support/naive.js';

function project(set, x) {
  const out = new Float64Array(x.length).fill(NaN);
  readBlocks(structuredClone(set), 'set')[0].shape.project(Float64Array.from(x), out);
  return out;
}

describe('sets.positiveSemidefinite', () => {
  it('symmetrises, and drops negative eigenvalues', () => {
    expectNear(project(sets.positiveSemidefinite(2), [1, 3, 1, 1]), [1.5, 1.5, 1.5, 1.5]);
    expectNear(project(sets.positiveSemidefinite(2), [-1, 0, 0, -2]), [0, 0, 0, 0]);
  });

  it('undoes any move along a normal of the cone', () => {
    // P and N are semidefinite with PN = 0, so P is nearest to P − N + any skew matrix.
    const random = new Random(1);
    const w = random.normals(6);
    const reflector = table(6, 6, (i, j) => Number(i === j) - (2 * w[i] * w[j]) / dot(w, w));
    const gram = (rows) => multiply(transpose(rows), rows);
    const [P, N] = [reflector.slice(0, 2), reflector.slice(2)].map((rows) =>
      gram(multiply(gaussian(random, 3, rows.length), rows)),
    );
    const K = gaussian(random, 6, 6);
    const moved = table(6, 6, (i, j) => P[i][j] - N[i][j] + K[i][j] - K[j][i]);
    expectNear(project(sets.positiveSemidefinite(6), flat(moved)), flat(P));
  });

  it('serves minimizeLp', () => {
    // An off-diagonal 1 needs diagonal entries with a product of 1 or more.
    const set = sets.intersection(sets.positiveSemidefinite(2), sets.box([-9, 1, -9, -9], 9));
    const result = minimizeLp({ set }, { p: 1 });
    expect(result.status).toBe('converged');
    expectNear(result.x, [1, 1, 1, 1], 1e-4);
  });
});

describe('sets.hankel', () => {
  it.each([
    [1, 4],
    [4, 1],
    [3, 5],
    [5, 3],
  ])('projects orthogonally at %i x %i', (rows, cols) => {
    const x = new Random(rows).normals(rows * cols);
    const nearest = project(sets.hankel(rows, cols), x);
    for (let k = 0; k < rows + cols - 1; k++) {
      const antidiagonal = flat(table(rows, cols, (i, j) => Number(i + j === k)));
      expect(new Set(nearest.filter((_, position) => antidiagonal[position] === 1)).size).toBe(1);
      expect(dot(minus(x, nearest), antidiagonal)).toBeCloseTo(0, 12);
    }
  });

  it('serves minimizeLp', () => {
    const result = minimizeLp({
      set: sets.intersection(sets.hankel(2, 2), sets.halfspace([0, -1, 0, 0], -2)),
    });
    expect(result.status).toBe('converged');
    expect([...result.support]).toEqual([1, 2]);
    expectNear(result.x, [0, 2, 2, 0], 1e-5);
  });
});

it('refuses bad sizes of matrix sets', () => {
  expectRefusal(() => sets.positiveSemidefinite(1.5), 'n must');
  expectRefusal(() => sets.hankel(2, 0), 'cols must');
  expectRefusal(() => sets.hankel(1e6, 1e6), 'rows * cols', 'LIMIT_EXCEEDED');
  expectRefusal(() => minimizeLp({ set: { ...sets.hankel(2, 2), size: 5 } }), 'set.size');
});

import { expect, test } from 'vitest';
import { sets } from '../../src/index.js';
import { Random } from '../../src/linalg/random.js';
import { readBlocks } from '../../src/sets/composite.js';
import { expectNear } from '../support/checks.js';
import { dot, minus } from '../support/naive.js';

function project(set: unknown, x: ArrayLike<number>): Float64Array {
  const out = new Float64Array(x.length).fill(NaN);
  readBlocks(set, 'set')[0].shape.project(Float64Array.from(x), out);
  return out;
}

test.each<[string, unknown, number[], number[]]>([
  ['a box with open sides', sets.box([0, -Infinity, 1], [1, 2, Infinity]), [-1, 5, 9], [0, 2, 9]],
  ['a box with one number for a side', sets.box(0, [1, 2]), [-1, 5], [0, 2]],
  ['a halfspace', sets.halfspace([3, 4], 0), [3, 4], [0, 0]],
  ['a halfspace with a tiny normal', sets.halfspace([3e-200, 4e-200], 25e-200), [6, 8], [3, 4]],
  ['the whole space', sets.halfspace([0, 0], 0), [3, 4], [3, 4]],
  ['a simplex', sets.simplex(3), [1, 0.5, -1], [0.75, 0.25, 0]],
  ['a simplex, from below', sets.simplex(2, 4), [0, 0], [2, 2]],
  ['a simplex of total 0', sets.simplex(2, 0), [3, -1], [0, 0]],
  ['a 2-ball', sets.ball([1, 1], 5), [7, 9], [4, 5]],
  ['a 1-ball', sets.ball([0, 0, 0], 2, 1), [3, -2, 0.5], [1.5, -0.5, 0]],
  ['an ∞-ball', sets.ball([1, 1], 1, Infinity), [5, 0.5], [2, 0.5]],
  ['a point', sets.ball([1, 2], 0, 1), [5, 5], [1, 2]],
  ['a hinge', sets.hinge(4, 0.25), [-2, 0.5, 1, 3], [0, 1, 1, 3]],
  ['a hinge with no loss', sets.hinge(2, 0), [-2, 3], [1, 3]],
  ['a simplex, from afar', sets.simplex(3), [1e20, 1e20, 0], [0.5, 0.5, 0]],
  ['a 1-ball, from afar', sets.ball([0, 0], 1, 1), [-1e20, 3], [-1, 0]],
  ['a 2-ball, from afar', sets.ball([0, 0], 5), [3e300, 4e300], [3, 4]],
  ['a hinge, from afar', sets.hinge(2, 0.25), [-1e20, 0], [0.5, 1]],
])('projects onto %s', (_, set, x, nearest) => {
  expectNear(project(set, x), nearest);
});

test('keeps the direction to a tiny ball from afar', () => {
  expectNear(project(sets.ball([0, 0], 5e-200), [3e200, 4e200]), [3e-200, 4e-200], 1e-212);
});

const sum = (x: number[]) => x.reduce((total, entry) => total + entry, 0);

/** Each set by its definition: how far x is outside, and the greatest g·z over its points z. */
function definitions(center: Float64Array, r: number) {
  const n = center.length;
  const [one, two, top] = [
    (x: number[]) => sum(x.map(Math.abs)),
    (x: number[]) => Math.hypot(...x),
    (x: number[]) => Math.max(...x.map(Math.abs)),
  ];
  const ball = (set: unknown, norm: typeof one, dual: typeof one) => ({
    set,
    outside: (x: number[]) => norm(minus(x, center)) - r,
    support: (g: number[]) => dot(g, center) + r * dual(g),
  });
  return {
    ball1: ball(sets.ball(center, r, 1), one, top),
    ball2: ball(sets.ball(center, r), two, two),
    ballInfinity: ball(sets.ball(center, r, Infinity), top, one),
    box: ball(
      sets.box(
        center.map((c) => c - r),
        center.map((c) => c + r),
      ),
      top,
      one,
    ),
    simplex: {
      set: sets.simplex(n, r),
      outside: (x: number[]) => Math.max(Math.abs(sum(x) - r), -Math.min(...x)),
      support: (g: number[]) => r * Math.max(...g),
    },
    hinge: {
      set: sets.hinge(n, r),
      outside: (x: number[]) => sum(x.map((v) => Math.max(0, 1 - v))) / n - r,
      support: (g: number[]) => (Math.max(...g) > 0 ? Infinity : sum(g) + n * r * top(g)),
    },
    halfspace: {
      set: sets.halfspace(center, r),
      outside: (x: number[]) => dot(center, x) - r,
      support: (g: number[]) => {
        const along = Math.max(dot(g, center), 0) / dot(center, center);
        return top(
          minus(
            g,
            center.map((c) => along * c),
          ),
        ) > 1e-12
          ? Infinity
          : along * r;
      },
    },
  };
}

// y is the projection of x exactly when y is in the set and (x − y)·(z − y) ≤ 0 for every z in it.
test.each(['ball1', 'ball2', 'ballInfinity', 'box', 'simplex', 'hinge', 'halfspace'] as const)(
  '%s meets the variational inequality',
  (name) => {
    const random = new Random(4);
    for (let trial = 0; trial < 200; trial++) {
      const n = [1, 2, 3, 9, 40][trial % 5];
      const { set, outside, support } = definitions(random.normals(n), Math.exp(2 * random.normal()))[name];
      const tied = trial % 3 === 0;
      const x = random.normals(n).map((g) => (tied ? Math.round(2 * g) : 3 * g));
      const y = [...project(set, x)];
      const g = minus(x, y);
      expect(outside(y)).toBeLessThan(1e-10);
      expect(support(g) - dot(g, y)).toBeLessThan(1e-9 * (1 + dot(g, g)));
    }
  },
);

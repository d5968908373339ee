import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { projectEpigraph } from '../../src/index.js';
import { Random } from '../../src/linalg/random.js';
import { expectNear, expectRefusal } from '../support/checks.js';
import { leastOn } from '../support/line-search.js';

/** The squared distance from (a, t) to the epigraph, searched along each axis since the curve is steep. */
function leastSquaredDistance(a: number, t: number, p: number): number {
  const cost = (x: number, height: number) => (x - a) ** 2 + (Math.max(height, t) - t) ** 2;
  return Math.min(
    leastOn((x) => cost(x, x ** p), a),
    leastOn((s) => cost(s ** (1 / p), s), a ** p),
  );
}

/** Points under the curve at many scales; for p < ½, those near (1, 1) have two local minima. */
function pointsBelow(p: number): { x: number[]; t: number[] } {
  const random = new Random(2);
  const points = { x: [] as number[], t: [] as number[] };
  for (const scale of [1e-40, 1e-12, 1e-6, 1e-3, 0.1, 0.5, 1, 1, 2, 10, 1e3, 1e6, 1e12, 1e40]) {
    for (const share of [-100, -1, -0.1, 0, 1e-6, 0.1, 0.3, 0.5, 0.7, 0.99]) {
      const x = scale * (0.5 + random.uniform());
      points.x.push(random.uniform() < 0.5 ? x : -x);
      points.t.push(share * x ** p);
    }
  }
  return points;
}

function worstGap(p: number, roots: 'fast' | 'companion'): number {
  const { x, t } = pointsBelow(p);
  const nearest = projectEpigraph(x, t, p, { roots });
  const gaps = x.map((_, i) => {
    expect(nearest.t[i]).toBeGreaterThanOrEqual(Math.abs(nearest.x[i]) ** p * (1 - 1e-13));
    const least = leastSquaredDistance(Math.abs(x[i]), t[i], p);
    const found = (nearest.x[i] - x[i]) ** 2 + (nearest.t[i] - t[i]) ** 2;
    // A height is known only to its last digit, which near the cusp can exceed the whole distance.
    return Math.abs(found - least) / (least + 1e-20 * t[i] ** 2);
  });
  return Math.max(...gaps);
}

describe.each(['fast', 'companion'] as const)('roots %s', (roots) => {
  const irrational = roots === 'fast' ? [Math.SQRT1_2, 1 / Math.PI, 0.499, 0.999] : [];
  test.each([0.1, 0.2, 0.25, 0.3, 1 / 3, 0.4, 0.5, 0.6, 2 / 3, 0.7, 0.8, 0.9, 1, ...irrational])(
    'matches a brute-force search at p = %f',
    (p) => {
      expect(worstGap(p, roots)).toBeLessThan(1e-9);
    },
  );

  test('leaves points inside, and sends those under the cusp to it', () => {
    const { x, t } = projectEpigraph([4, -4, 0, 0, 0.1], [2, 7, 0, -3, -5], 0.5, { roots });
    expect([[...x], [...t]]).toEqual([
      [4, -4, 0, 0, 0],
      [2, 7, 0, 0, 0],
    ]);
  });

  test.each([1e-300, 1e-170, 1, 1e170, 1e300])('projects onto the cone of p = 1 at scale %d', (scale) => {
    const { x, t } = projectEpigraph([-3 * scale], [scale], 1, { roots });
    expectNear([x[0] / scale, t[0] / scale], [-2, 2]);
  });

  test('gives a point of the set, no farther than the one above or the axis, for any doubles', () => {
    const double = fc.double({ noNaN: true, noDefaultInfinity: true });
    const property = fc.property(double, double, fc.constantFrom(0.1, 1 / 3, 0.5, 0.75, 1), (a, b, p) => {
      const {
        x: [x],
        t: [t],
      } = projectEpigraph([a], [b], p, { roots });
      const away = (u: number, v: number) => Math.hypot(u / 4 - a / 4, v / 4 - b / 4);
      const rival = Math.min(away(a, Math.max(b, Math.abs(a) ** p)), away(0, Math.max(b, 0)));
      expect(away(x, t)).toBeLessThanOrEqual(rival * (1 + 1e-12) + 1e-15 * Math.abs(b) + 1e-320);
      expect(Math.max(Math.abs(x) - 1e-320, 0) ** p * (1 - 1e-12)).toBeLessThanOrEqual(t);
    });
    fc.assert(property, { seed: 2, numRuns: 1000 });
  });
});

test('the two paths agree up to the largest denominator', () => {
  const random = new Random(3);
  for (const p of [1 / 32, 5 / 17, 31 / 32]) {
    const [x, t] = [random.normals(12), random.normals(12)];
    const [fast, companion] = [projectEpigraph(x, t, p), projectEpigraph(x, t, p, { roots: 'companion' })];
    expectNear([...fast.x, ...fast.t], [...companion.x, ...companion.t], 1e-9);
  }
});

test.each<[unknown[], string]>([
  [[[1, 2], [1], 0.5], 't must have length 2, one for each entry of x, but has length 1'],
  [[[Infinity], [1], 0.5], 'x[0] must be a finite number'],
  [[[1], [NaN], 0.5], 't[0] must be a finite number'],
  [[[1], [1], 2], 'p must be'],
  [[[1], [1], 0.5, { root: 'fast' }], "options has no field 'root'"],
  [[[1], [1], 0.5, { roots: 'slow' }], "roots must be one of 'fast', 'companion', but got 'slow'"],
  [[[1], [1], 0.5, 'companion'], 'options must be an object'],
  [[[1], [1], 1 / 33, { roots: 'companion' }], 'a denominator up to 32'],
])('refuses bad input %#', (args, words) => {
  expectRefusal(() => Reflect.apply(projectEpigraph, undefined, args), words);
});

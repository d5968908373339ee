import { expect, it } from 'vitest';
import { readObservations } from '../../src/input/observations.js';
import { Panel, productSvd } from '../../src/linalg/panel.js';
import { Random } from '../../src/linalg/random.js';
import { isDetermined } from '../../src/solvers/completion/exact.js';
import { Fit, Observed } from '../../src/solvers/completion/observed.js';
import { flat, gaussian, multiply, transpose } from '../support/naive.js';

/** The fit, by its own factors, of a matrix whose second component has this size, seen through this noise. */
function ownFit(second, noise) {
  const random = new Random(1);
  const [left, right] = [gaussian(random, 30, 2).map(([a, b]) => [a, second * b]), gaussian(random, 30, 2)];
  const table = multiply(left, transpose(right)).map((row) =>
    row.map((entry) => (random.uniform() < 0.5 ? entry + noise * random.normal() : NaN)),
  );
  const svd = productSvd(Panel.from(flat(left), 30, 2), Panel.from(flat(right), 30, 2));
  return new Fit(new Observed(readObservations(table, 'table', [])), svd);
}

it('a fit within the tolerance ends the search only if every component stands far above its misfit', () => {
  expect(isDetermined(ownFit(1, 1e-7))).toBe(true);
  expect(isDetermined(ownFit(1e-5, 0))).toBe(true);
  expect(isDetermined(ownFit(1e-5, 1e-7))).toBe(false);
});

import { expect, it } from 'vitest';
import { decisionFunction, type LinearFit, predict } from '../../src/index.js';
import { expectInvalid, tripletsOf } from '../support/small-cases.js';

const fit = { coefficients: [2, 0, -1], intercept: 1, classes: [3, 7] };
const rows = [
  [1, 5, 0],
  [0, 0, 4],
  [0, 9, 1],
];

it.each([[rows], [tripletsOf(rows)], [{ rows: 3, cols: 3, data: rows.flat() }]])(
  'predicts from %j',
  (features) => {
    expect(decisionFunction(fit, features)).toEqual(Float64Array.of(3, -3, 0));
    expect(predict(fit, features)).toEqual(Float64Array.of(7, 3, 3));
    expect(predict({ coefficients: fit.coefficients, intercept: 1 }, features)).toEqual(
      Float64Array.of(3, -3, 0),
    );
  },
);

it('refuses what does not fit', () => {
  expectInvalid(() => predict(fit, [[1, 2]]), /column count of features must be 3.*got 2/);
  expectInvalid(() => predict(fit, [[1, NaN, 2]]), /features\[0\]\[1\]/);
  expectInvalid(
    () => predict({ x: [1] } as unknown as LinearFit, rows),
    /fit must be a result with coefficients/,
  );
  expectInvalid(() => predict({ ...fit, intercept: NaN }, rows), /fit\.intercept/);
  expectInvalid(() => predict({ ...fit, classes: [1] }, rows), /fit\.classes/);
});

import { partialDct } from 'quasinorm';
// The package exports no bare product, so this suite reaches for the operator that the solvers use.
import { readOperator } from '../../dist/src/input/matrices.js';
import { median, medianOf, milliseconds, relativeError, timed } from '../support/measures.mjs';
import { race } from '../support/race.mjs';

const SIZES = [4096, 65_536, 65_537, 1_000_000, 2 ** 20, 1_048_573];
const TARGET_RATIO = 1.5;

export const title =
  'median time of a product with an eighth of the DCT and one with its transpose, once planned';
export const needsData = false;

function roundTrip(A, x, repeats) {
  const [y, back] = [new Float64Array(A.rows), new Float64Array(A.cols)];
  const once = () => {
    A.apply(x, y);
    A.applyTranspose(y, back);
  };
  return { back, seconds: median(Array.from({ length: repeats }, () => timed(once).seconds)) };
}

export async function run(python) {
  const table = [];
  for (const n of SIZES) {
    const { frequencies, truth: x } = await python.call('dct.instance', { seed: 0, n, rows: n >> 3, k: n });
    const A = readOperator(partialDct(n, frequencies), 'A');
    const repeats = Math.max(3, Math.round(2 ** 21 / n));
    const { quasinorm, scipy } = await race(
      {
        quasinorm: () => roundTrip(A, x, repeats),
        scipy: () => python.call('dct.round_trip', { x, frequencies, repeats }),
      },
      [0, 1],
    );
    const difference = relativeError(quasinorm[0].back, scipy[0].back);
    const ratio = medianOf(scipy, 'seconds') / medianOf(quasinorm, 'seconds');
    table.push({
      n,
      ms: milliseconds(medianOf(quasinorm, 'seconds')),
      'SciPy ms': milliseconds(medianOf(scipy, 'seconds')),
      difference: difference.toExponential(1),
      'speed-up': ratio.toFixed(1),
      target: `>= ${TARGET_RATIO}`,
      met: ratio >= TARGET_RATIO && difference < 1e-13,
    });
  }
  return table;
}

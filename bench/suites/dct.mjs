import { partialDct } from 'quasinorm';
import { solveAlone } from '../support/alone.mjs';
import { nonZeros, relativeError } from '../support/measures.mjs';

const MAX_MEGABYTES = 400;
const CASES = [
  { signal: 'Gaussian', n: 2 ** 20, share: 0.2 },
  { signal: 'Gaussian, 1% noise', n: 2 ** 20, share: 0.2, noise: 0.01 },
  { signal: 'three decades', n: 2 ** 20, share: 0.2, decades: 3 },
  { signal: 'Gaussian', n: 2 ** 20, share: 0.4 },
  { signal: 'Gaussian', n: 1_000_000, share: 0.2 },
  { signal: 'Gaussian', n: 1_048_573, share: 0.2 },
];

export const title = 'recovery from a random eighth of the DCT, with defaults';
export const needsData = false;

export async function run(python) {
  const table = [];
  for (const [seed, { signal, n, share, noise = 0, decades = 0 }] of CASES.entries()) {
    const rows = Math.floor(n / 8);
    const k = Math.round(share * rows);
    const { frequencies, b, epsilon, truth } = await python.call('dct.instance', {
      seed,
      n,
      rows,
      k,
      decades,
      noise,
    });
    const result = solveAlone('recoverSparse', { A: partialDct(n, frequencies), b, epsilon });
    const error = relativeError(result.x, truth);
    const maxError = noise || 1e-9;
    table.push({
      signal,
      n,
      'non-zeros': k,
      found: nonZeros(result.x),
      error: error.toExponential(1),
      iterations: result.iterations,
      seconds: result.seconds.toFixed(2),
      MB: result.megabytes.toFixed(0),
      target: `${maxError}, ${MAX_MEGABYTES} MB`,
      met: result.status === 'converged' && error < maxError && result.megabytes < MAX_MEGABYTES,
    });
  }
  return table;
}

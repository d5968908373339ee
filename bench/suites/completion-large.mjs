import { solveAlone } from '../support/alone.mjs';
import { completionError } from '../support/completions.mjs';
import { milliseconds } from '../support/measures.mjs';

export const title = 'rank 10 from 80 entries in each row, with defaults';
export const needsData = false;

export async function run(python) {
  const rows = [];
  for (const size of [5000, 15_000, 50_000]) {
    const entries = 80 * size;
    const instance = await python.call('completion.instance', { seed: 0, size, rank: 10, entries });
    const result = solveAlone('completeMatrix', { observed: instance.observed });
    const { rank, iterations, seconds, megabytes } = result;
    const error = completionError(result, instance);
    rows.push({
      size,
      entries,
      rank,
      error: error.toExponential(1),
      iterations,
      seconds: seconds.toFixed(1),
      'ms per iteration': milliseconds(seconds / iterations),
      MB: megabytes.toFixed(0),
      target: '1e-6, 1500 MB',
      met: error < 1e-6 && megabytes < 1500,
    });
  }
  return rows;
}

import { completeMatrix } from 'quasinorm';
import { completionError } from '../support/completions.mjs';
import { countIf, medianOf } from '../support/measures.mjs';

const [SIZE, RANK, RUNS] = [1000, 5, 5];
const CASES = [
  { condition: 10, samples: 2, effort: 'balanced' },
  { condition: 10, samples: 1.4, effort: 'thorough', target: 4 },
  { condition: 10, samples: 1.3, effort: 'thorough' },
  { condition: 1e5, samples: 1.7, effort: 'thorough', target: 4 },
  { condition: 1e5, samples: 1.3, effort: 'thorough' },
];

export const title = `1000x1000 matrices of rank 5 recovered to 1e-6, of ${RUNS}, by samples per degree of freedom`;
export const needsData = false;

export async function run(python) {
  const rows = [];
  for (const { condition, samples, effort, target } of CASES) {
    const entries = Math.floor(samples * RANK * (2 * SIZE - RANK));
    const runs = [];
    for (let seed = 0; seed < RUNS; seed++) {
      const instance = await python.call('completion.instance', {
        seed,
        size: SIZE,
        rank: RANK,
        entries,
        condition,
      });
      const result = completeMatrix({ observed: instance.observed }, { effort });
      runs.push({ ...result, error: completionError(result, instance) });
    }
    const recovered = countIf(runs, ({ error }) => error < 1e-6);
    const verdict = target && { target: `>= ${target}`, met: recovered >= target };
    rows.push({
      condition,
      samples,
      effort,
      recovered,
      seconds: medianOf(runs, 'seconds').toFixed(2),
      ...verdict,
    });
  }
  return rows;
}

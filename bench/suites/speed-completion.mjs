import { completeMatrix, toDense } from 'quasinorm';
import { PAPER } from '../support/completions.mjs';
import { median, medianOf, milliseconds, relativeError, timed } from '../support/measures.mjs';
import { race } from '../support/race.mjs';

const INSTANCES = 7;

export const title = `the paper's completion with epsilon given, against 1000 of its iterations in NumPy; medians of ${INSTANCES}`;
export const needsData = false;

export async function run(python) {
  const instances = [];
  for (let seed = 0; seed < INSTANCES; seed++)
    instances.push(await python.call('completion.instance', { seed, ...PAPER }));
  const results = await race(
    {
      quasinorm: ({ observed, epsilon }) =>
        timed(() => ({ entries: toDense(completeMatrix({ observed, epsilon }, { threads: 1 })).data })),
      'Schatten ADMM, rho = 1': ({ observed, epsilon }) =>
        python.call('completion.schatten_admm', { observed, epsilon, rho: 1, iterations: 1000 }),
    },
    instances,
  );
  return Object.entries(results).map(([solver, runs]) => {
    const error = median(
      runs.map(({ entries }, index) => relativeError(entries, instances[index].test.truth)),
    );
    const row = { solver, error: error.toFixed(3), ms: milliseconds(medianOf(runs, 'seconds')) };
    const ratio = medianOf(runs, 'seconds') / medianOf(results.quasinorm, 'seconds');
    return solver === 'quasinorm'
      ? row
      : { ...row, 'speed-up': ratio.toFixed(0), target: '>= 50', met: ratio >= 50 };
  });
}

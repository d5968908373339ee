import { completeMatrix } from 'quasinorm';
import { completionError, PAPER } from '../support/completions.mjs';
import { countIf, median, medianOf, milliseconds, relativeError } from '../support/measures.mjs';

const RUNS = 50;

export const title = `the paper's completion, 100x100, rank 5, 1950 entries, sigma 0.1; medians of ${RUNS} runs`;
export const needsData = false;

export async function run(python) {
  const instances = [];
  const oracleErrors = [];
  for (let seed = 0; seed < RUNS; seed++) {
    const instance = await python.call('completion.instance', { seed, ...PAPER });
    const { observed, right, test } = instance;
    instances.push(instance);
    oracleErrors.push(relativeError(await python.call('completion.oracle', { observed, right }), test.truth));
  }
  const oracle = median(oracleErrors);
  const measure = (solver, solve) => {
    const runs = instances.map((instance) => {
      const result = solve(instance);
      return { ...result, error: completionError(result, instance) };
    });
    const found = countIf(runs, ({ rank, status }) => rank === PAPER.rank && status === 'converged');
    return {
      solver,
      'rank 5': found,
      error: medianOf(runs, 'error').toFixed(4),
      ms: milliseconds(medianOf(runs, 'seconds')),
    };
  };
  const defaults = measure('defaults', ({ observed }) => completeMatrix({ observed }));
  return [
    { solver: 'least squares, told the rank', 'rank 5': '', error: oracle.toFixed(4) },
    {
      ...defaults,
      target: '>= 45, within 10%',
      met: defaults['rank 5'] >= 45 && defaults.error <= 1.1 * oracle,
    },
    measure('epsilon given', ({ observed, epsilon }) => completeMatrix({ observed, epsilon })),
    measure('epsilon given, p = 1', ({ observed, epsilon }) =>
      completeMatrix({ observed, epsilon }, { p: 1 }),
    ),
  ];
}

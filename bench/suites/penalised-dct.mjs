import { fitRegression, partialDct } from 'quasinorm';
import { countIf, medianOf, milliseconds, nonZeros, relativeError, timed } from '../support/measures.mjs';
import { race } from '../support/race.mjs';

const INSTANCES = 20;
const [N, ROWS, LAMBDA] = [4096, 512, 1 / 30];
/** The paper's settings: a step of 1/L, and a stop at a relative change of 1e-5. */
const OPTIONS = { auto: {}, apg: { method: 'apg', step: 1, tolerance: 1e-5 } };

export const title = `the paper's DCT problem: n = ${N}, n/m = 8, s = m/2, lambda = 1/30; medians of ${INSTANCES}`;
export const needsData = false;

async function summarise(python, runs, instances) {
  const measured = [];
  for (const [index, { coefficients: x, ...run }] of runs.entries()) {
    const { frequencies, b, truth } = instances[index];
    const objective = await python.call('penalised.objective', { x, frequencies, b, penalty: LAMBDA });
    measured.push({ ...run, objective, error: relativeError(x, truth), kept: nonZeros(x) });
  }
  return measured;
}

export async function run(python) {
  const instances = [];
  for (let seed = 0; seed < INSTANCES; seed++)
    instances.push(await python.call('penalised.instance', { seed, n: N, rows: ROWS, non_zeros: ROWS / 2 }));
  const solveBy =
    (method) =>
    ({ frequencies, b }) =>
      timed(() =>
        fitRegression(
          { A: partialDct(N, frequencies), b, lambda: LAMBDA },
          { ...OPTIONS[method], threads: 1 },
        ),
      );
  const results = await race({ auto: solveBy('auto'), apg: solveBy('apg') }, instances);
  const auto = await summarise(python, results.auto, instances);
  const apg = await summarise(python, results.apg, instances);

  const row = (method, runs) => ({
    method,
    converged: `${countIf(runs, ({ status }) => status === 'converged')} of ${INSTANCES}`,
    error: medianOf(runs, 'error').toPrecision(2),
    objective: medianOf(runs, 'objective').toFixed(2),
    'non-zeros': medianOf(runs, 'kept'),
    ms: milliseconds(medianOf(runs, 'seconds')),
  });
  const met =
    5 * medianOf(auto, 'error') <= medianOf(apg, 'error') &&
    medianOf(auto, 'seconds') < medianOf(apg, 'seconds');
  return [
    row('apg, from the l1 solution', apg),
    { ...row('auto', auto), target: 'a fifth of the error, in less time', met },
  ];
}

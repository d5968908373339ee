import { recoverSparse } from 'quasinorm';
import { countIf, medianOf, milliseconds, relativeError, scaled, timed } from '../support/measures.mjs';

const INSTANCES = 40;
const MAX_ERROR = 1e-6;
const TARGETS = [
  { k: 40, recovered: 39 },
  { k: 50, recovered: 36 },
  { k: 55, recovered: 24 },
];
const SCALINGS = {
  'as is': { ofA: 1, ofB: 1 },
  'A*1e-6': { ofA: 1e-6, ofB: 1 },
  'A*1e6': { ofA: 1e6, ofB: 1 },
  'b*1e-6': { ofA: 1, ofB: 1e-6 },
  'b*1e6': { ofA: 1, ofB: 1e6 },
};

export const title = `signals of k non-zeros recovered to 1e-6, of ${INSTANCES}; A is Gaussian, 100x256`;
export const needsData = false;

const countRecovered = (runs) => countIf(runs, ({ error }) => error <= MAX_ERROR);

function solveScaled({ A, b, truth }, { ofA, ofB }) {
  const problem = { A: { ...A, data: scaled(A.data, ofA) }, b: scaled(b, ofB) };
  const { x, seconds } = timed(() => recoverSparse(problem, { threads: 1 }));
  return { error: relativeError(x, scaled(truth, ofB / ofA)), seconds };
}

export async function run(python) {
  const rows = [];
  for (const { k, recovered } of TARGETS) {
    const runs = Object.fromEntries(Object.keys(SCALINGS).map((name) => [name, []]));
    const l1Runs = [];
    for (let seed = 0; seed < INSTANCES; seed++) {
      const instance = await python.call('instances.gaussian', { seed, k, rows: 100, cols: 256 });
      for (const [name, scaling] of Object.entries(SCALINGS)) runs[name].push(solveScaled(instance, scaling));
      const { x } = await python.call('l1_programs.basis_pursuit', { A: instance.A, b: instance.b });
      l1Runs.push({ error: relativeError(x, instance.truth) });
    }
    const counts = Object.entries(runs).map(([name, results]) => [name, countRecovered(results)]);
    rows.push({
      k,
      'l1 (HiGHS)': countRecovered(l1Runs),
      ...Object.fromEntries(counts),
      'median ms': milliseconds(medianOf(runs['as is'], 'seconds')),
      target: `>= ${recovered}`,
      met: counts.every(([, count]) => count >= recovered),
    });
  }
  return rows;
}

import { recoverSparse } from 'quasinorm';
import { countIf, medianOf, nonZeros, relativeError } from '../support/measures.mjs';

const INSTANCES = 20;
const SIZE = { rows: 100, cols: 256 };
const SETTINGS = [
  { k: 25, sigma: 0.01 },
  { k: 40, sigma: 0.01, maxError: 0.025 },
  { k: 25, sigma: 0.05 },
];

export const title = `medians over ${INSTANCES} noisy signals, with epsilon the noise's norm; A is Gaussian, 100x256`;
export const needsData = false;

async function measure(python, { seed, k, sigma }) {
  const { truth, ...problem } = await python.call('instances.noisy_gaussian', { seed, k, sigma, ...SIZE });
  const { x } = recoverSparse(problem, { threads: 1 });
  const l1 = await python.call('reference.solve', { solver: 'recoverSparse', problem });
  const residual = await python.call('quality.residual', { A: problem.A, b: problem.b, x });
  return {
    error: relativeError(x, truth),
    l1Error: relativeError(l1.x, truth),
    nonZeros: nonZeros(x),
    feasible: residual <= problem.epsilon * (1 + 1e-6),
  };
}

export async function run(python) {
  const rows = [];
  for (const { k, sigma, maxError } of SETTINGS) {
    const runs = [];
    for (let seed = 0; seed < INSTANCES; seed++) runs.push(await measure(python, { seed, k, sigma }));
    // A local minimum has at most one non-zero for each row; an answer with inexact zeros has far more.
    const sound = countIf(runs, (result) => result.feasible && result.nonZeros < SIZE.rows);
    const error = medianOf(runs, 'error');
    rows.push({
      k,
      sigma,
      'l1 error (Clarabel)': medianOf(runs, 'l1Error').toFixed(4),
      error: error.toFixed(4),
      'non-zeros': medianOf(runs, 'nonZeros'),
      'sparse and feasible': `${sound} of ${INSTANCES}`,
      target: maxError ? `all, error <= ${maxError}` : 'all',
      met: sound === INSTANCES && error <= (maxError ?? Infinity),
    });
  }
  return rows;
}

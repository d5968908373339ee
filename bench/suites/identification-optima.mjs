import { identifySystem } from 'quasinorm';
import { relativeError } from '../support/measures.mjs';

const SEEDS = 3;
const TOLERANCE = 1e-4;
const CASES = [
  { order: 2, length: 12, samples: 30, atRest: true },
  { order: 4, length: 21, samples: 60, atRest: false },
  { order: 4, length: 20, samples: 14, atRest: true },
  { order: 6, length: 40, samples: 50, atRest: true },
];

export const title = `the Hankel matrix's nuclear norm at p = 1 against CVXPY with Clarabel; worst of ${SEEDS} seeds`;
export const needsData = false;

async function compare(python, seed, { atRest, ...shape }) {
  const problem = { ...(await python.call('identification.random_system', { seed, ...shape })), atRest };
  const { status, impulseResponse: taps } = identifySystem(problem, { p: 1, threads: 1 });
  const { misfit, values } = await python.call('identification.assess', { problem, taps });
  const reference = await python.call('identification.nuclear_norm', { problem });
  return {
    objective: Math.abs(values.reduce((sum, value) => sum + value) / reference.objective - 1),
    taps: relativeError(taps, reference.taps),
    sound: status === 'converged' && misfit <= problem.epsilon * (1 + 1e-6),
  };
}

export async function run(python) {
  const rows = [];
  for (const shape of CASES) {
    const runs = [];
    for (let seed = 0; seed < SEEDS; seed++) runs.push(await compare(python, seed, shape));
    const [objective, taps] = ['objective', 'taps'].map((key) =>
      Math.max(...runs.map((result) => result[key])),
    );
    rows.push({
      ...shape,
      'objective differs by': objective.toExponential(1),
      'taps differ by': taps.toExponential(1),
      target: `objective <= ${TOLERANCE}, feasible`,
      met: objective <= TOLERANCE && runs.every((result) => result.sound),
    });
  }
  return rows;
}

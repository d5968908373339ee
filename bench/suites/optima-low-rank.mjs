import { minimizeLp, minimizeSchatten, recoverLowRank } from 'quasinorm';
import { entriesOf } from '../support/low-rank.mjs';
import { buildSet } from '../support/sets.mjs';

const SEEDS = 3;
const POWERS_BELOW_ONE = [0.2, 0.5, 0.9];
// The last two allow for rounding on top of the solvers' own tolerance of 1e-6.
const TARGETS = { gap: 1e-4, ratio: 1 + 1e-5, violation: 1e-5 };

export const title = `the nuclear-norm optimum against Clarabel's, and p < 1 against that solution; worst of ${SEEDS} seeds`;
export const needsData = false;

const SOLVERS = {
  recoverLowRank,
  minimizeSchatten: (problem, options) =>
    minimizeSchatten({ ...problem, set: buildSet(problem.set) }, options),
  minimizeLp: ({ set }, options) => minimizeLp({ set: buildSet(set) }, options),
};

async function compareInstance(python, { solver, problem }) {
  const entrywise = solver === 'minimizeLp';
  const measure = (x) => python.call('low_rank.measure', { problem, x, entrywise });
  const objective = ({ sizes }, p) => sizes.reduce((sum, size) => sum + size ** p, 0);
  const reference = await measure(
    await python.call(entrywise ? 'low_rank.l1' : 'low_rank.nuclear', { problem }),
  );
  const answers = [];
  for (const p of [1, ...POWERS_BELOW_ONE]) {
    const result = SOLVERS[solver](problem, { p, threads: 1 });
    answers.push({ p, status: result.status, ...(await measure(result.x ?? entriesOf(result))) });
  }
  const [convex, ...nonConvex] = answers;
  // The convex optimum need not be unique, so the bar is the better of the two that are at hand.
  const bar = (p) => Math.min(objective(reference, p), objective(convex, p));
  return {
    gap: Math.abs(objective(convex, 1) / objective(reference, 1) - 1),
    ratio: Math.max(...nonConvex.map((answer) => objective(answer, answer.p) / bar(answer.p))),
    violation: Math.max(...answers.map((answer) => answer.violation)),
    unconverged: answers
      .filter(({ status }) => status !== 'converged')
      .map(({ p, status }) => `${status} at p = ${p}`),
  };
}

const figures = ({ gap, ratio, violation }) => ({
  'gap at p = 1': gap.toExponential(1),
  'p < 1 over convex': ratio.toFixed(6),
  violation: violation.toExponential(1),
});

export async function run(python) {
  const rows = [{ case: 'target, at most', ...figures(TARGETS), status: 'converged' }];
  for (const [name, instances] of Object.entries(await python.call('low_rank.cases', { seeds: SEEDS }))) {
    const runs = [];
    for (const instance of instances) runs.push(await compareInstance(python, instance));
    const keys = Object.keys(TARGETS);
    const worst = Object.fromEntries(keys.map((key) => [key, Math.max(...runs.map((run) => run[key]))]));
    const unconverged = [...new Set(runs.flatMap((run) => run.unconverged))];
    rows.push({
      case: name,
      ...figures(worst),
      status: unconverged.join(', ') || 'converged',
      met: unconverged.length === 0 && keys.every((key) => worst[key] <= TARGETS[key]),
    });
  }
  return rows;
}

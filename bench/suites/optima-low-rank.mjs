import { minimizeLp, minimizeSchatten, recoverLowRank, sets } from 'quasinorm';
import { entriesOf } from '../support/low-rank.mjs';

const SEEDS = 3;
const POWERS_BELOW_ONE = [0.2, 0.5, 0.9];
// The last two allow for rounding on top of the solvers' own tolerance of 1e-6.
const TARGETS = { gap: 1e-4, ratio: 1 + 1e-5, violation: 1e-5 };

export const title = `the nuclear-norm optimum against Clarabel's, and p < 1 against that solution; worst of ${SEEDS} seeds`;
export const needsData = false;

/** A set that the product does not know: the cone ‖head of (x − apex)‖ ≤ slope · last of (x − apex). */
function userCone({ apex, slope }) {
  const project = (x, out) => {
    const offset = x.map((entry, i) => entry - apex[i]);
    const [radius, last] = [Math.hypot(...offset.subarray(0, -1)), offset.at(-1)];
    if (radius <= slope * last) return out.set(x);
    const height = Math.max((slope * radius + last) / (1 + slope ** 2), 0);
    out.set(apex.map((entry, i) => entry + (height > 0 ? (slope * height * offset[i]) / radius : 0)));
    out[apex.length - 1] = apex.at(-1) + height;
  };
  return { size: apex.length, project };
}

const SET_BUILDERS = {
  box: ({ lower, upper }) => sets.box(lower, upper),
  halfspace: ({ a, b }) => sets.halfspace(a, b),
  simplex: ({ size, total }) => sets.simplex(size, total),
  ball: ({ center, radius, norm }) => sets.ball(center, radius, norm === 'inf' ? Infinity : norm),
  hinge: ({ size, maxLoss }) => sets.hinge(size, maxLoss),
  positiveSemidefinite: ({ n }) => sets.positiveSemidefinite(n),
  hankel: ({ shape }) => sets.hankel(...shape),
  preimage: ({ A, set }) => sets.preimage(A, buildSet(set)),
  intersection: ({ parts }) => sets.intersection(...parts.map(buildSet)),
  cone: userCone,
};

const buildSet = (description) => SET_BUILDERS[description.kind](description);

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

// Solves the cases of peers/cases.py with the product, and holds the answers against the reference solver's.
import { fitClassifier, minimizeLp, recoverSparse } from 'quasinorm';
import { buildSet } from './sets.mjs';

const OPTIMUM_TOLERANCE = 1e-4;
// Both allow for rounding on top of the solvers' own tolerance of 1e-6.
const FEASIBILITY_TOLERANCE = 1e-5;
const RATIO_TOLERANCE = 1e-5;
const POWERS_BELOW_ONE = [0.2, 0.5, 0.8];

const SOLVERS = {
  recoverSparse,
  minimizeLp: (problem, options) => minimizeLp({ ...problem, set: buildSet(problem.set) }, options),
  fitClassifier(problem, options) {
    const { status, coefficients, intercept } = fitClassifier(problem, options);
    return { status, x: Float64Array.of(...coefficients, intercept) };
  },
};

async function compareInstance(python, { solver, problem }) {
  const reference = await python.call('reference.solve', { solver, problem });
  const objective = (x, p) =>
    x.reduce((sum, entry, i) => sum + reference.weights[i] * Math.abs(entry) ** p, 0);
  const answers = [];
  for (const p of [1, ...POWERS_BELOW_ONE]) {
    const { x, status } = SOLVERS[solver](problem, { p, threads: 1 });
    answers.push({
      p,
      x,
      status,
      violation: await python.call('reference.violation', { solver, problem, x }),
    });
  }
  const [convex, ...nonConvex] = answers;
  // The l1 optimum need not be unique, so the bar is the better of the two that are at hand.
  const l1Objective = (p) => Math.min(objective(reference.x, p), objective(convex.x, p));
  return {
    peer: reference.peer,
    gap: Math.abs(objective(convex.x, 1) / objective(reference.x, 1) - 1),
    ratio: Math.max(...nonConvex.map(({ p, x }) => objective(x, p) / l1Objective(p))),
    violation: Math.max(...answers.map((answer) => answer.violation)),
    unconverged: answers.filter(({ status }) => status !== 'converged'),
  };
}

/** One row for each case: the worst figures over its instances, at p = 1 and at each p below 1. */
export async function compareCases(python, cases) {
  const rows = [];
  for (const [name, instances] of Object.entries(cases)) {
    const runs = [];
    for (const instance of instances) runs.push(await compareInstance(python, instance));
    const [gap, ratio, violation] = ['gap', 'ratio', 'violation'].map((key) =>
      Math.max(...runs.map((run) => run[key])),
    );
    const unconverged = new Set(
      runs.flatMap((run) => run.unconverged).map(({ p, status }) => `${status} at p = ${p}`),
    );
    rows.push({
      case: name,
      peer: runs[0].peer,
      'gap at p = 1': gap.toExponential(1),
      'p < 1 over l1': ratio.toFixed(6),
      violation: violation.toExponential(1),
      status: [...unconverged].join(', ') || 'converged',
      met:
        gap <= OPTIMUM_TOLERANCE &&
        ratio <= 1 + RATIO_TOLERANCE &&
        violation <= FEASIBILITY_TOLERANCE &&
        unconverged.size === 0,
    });
  }
  const targets = {
    case: 'target',
    peer: '',
    'gap at p = 1': `<= ${OPTIMUM_TOLERANCE.toExponential()}`,
    'p < 1 over l1': `<= ${1 + RATIO_TOLERANCE}`,
    violation: `<= ${FEASIBILITY_TOLERANCE.toExponential()}`,
    status: 'converged',
  };
  return [targets, ...rows];
}

// Moves that take an ActiveSet from one local minimum at p < 1 to a lower one.
import { kernels } from '../../../../lib/addon.js';
import { Random } from '../../../linalg/random.js';
import { indicesWhere, transposeImage } from '../../../linalg/vectors.js';
import type { ActiveSet } from './active-set.js';
import type { Goal } from './support-fit.js';
import { ROUNDING } from './system.js';

/** The most multiplications to spend on one kind of move from one point. */
const MOVE_BUDGET = 2e7;
/** How many of the cheapest entries to try to drop before giving up. */
const DROP_TRIES = 4;

/** Zeroes the entries of a fit that are only rounding or noise, as long as the residual stays `allowed`. */
export function prune(set: ActiveSet, allowed: number): void {
  const { fit } = set;
  const { lower, upper } = set.system.penalty;
  const x = fit.x.slice();
  const basic = [...fit.basic];
  let tried = -1;
  for (const cut of [1e-6, 1e-8, 1e-10, 1e-12]) {
    const kept = basic.filter((j) => Math.abs(x[j]) > cut || lower[j] > 0 || upper[j] < 0);
    if (kept.length === basic.length) break;
    if (kept.length === tried) continue;
    tried = kept.length;
    fit.moveTo(x, kept);
    fit.relax();
    if (fit.leastResidual <= allowed) return;
  }
  if (tried < 0) return;
  fit.moveTo(x, basic);
  fit.relax();
}

/** The resting columns that lie in the span of the basic ones: those blind to a random vector outside it. */
export function spannedColumns({ fit, system }: ActiveSet): Int32Array {
  const probe = new Random(1).normals(system.A.rows);
  fit.deflate(probe);
  const overlaps = transposeImage(system.A, probe);
  return indicesWhere(overlaps.length, (j) => !fit.isBasic[j] && Math.abs(overlaps[j]) <= 1e-10);
}

/** Settles at a local minimum from a least-squares point, freeing entries from their bounds as needed. */
export function descend(set: ActiveSet, goal: Goal): void {
  if (goal.radius === 0) prune(set, Math.max(ROUNDING, 2 * set.fit.leastResidual));
  else if (set.system.penalty.isBounded) set.optimise(goal, 1e-7);
  else set.fit.settle(goal);
}

/** Walks to neighbouring vertices, where Ax is the same, while that lowers the objective. */
export function swapSpanned(set: ActiveSet, goal: Goal, onMove: () => void): void {
  const { fit } = set;
  let tries = MOVE_BUDGET / (set.system.A.rows * (fit.basic.length + 1) + 2000);
  for (let improved = true; improved && tries > 0; ) {
    improved = false;
    for (const j of spannedColumns(set)) {
      if (tries-- <= 0) break;
      const count = fit.basic.length;
      if (fit.isBasic[j] || !fit.pivot(j, [1, -1], goal)) continue;
      improved = true;
      if (goal.radius === 0) fit.relax();
      descend(set, goal);
      onMove();
      // The span has shrunk, so the list of columns is out of date.
      if (fit.basic.length < count) break;
    }
  }
}

/** Drops an entry, lets up to two others make up the fit, and keeps the result if it is lower. */
export function dropAndRegrow(set: ActiveSet, goal: Goal, onMove: () => void): void {
  const { fit } = set;
  const { penalty, A } = set.system;
  const tryWithout = (j: number): boolean => {
    const x = fit.x.slice();
    const basic = [...fit.basic];
    fit.leave(basic.indexOf(j), 0);
    if (set.grow(goal.radius, basic.length + 1, 1, j)) {
      descend(set, goal);
      if (penalty.value(fit.x) < (1 - 1e-9) * penalty.value(x)) return true;
    }
    fit.moveTo(x, basic);
    return false;
  };

  let tries = Math.max(2 * DROP_TRIES, MOVE_BUDGET / (2 * A.cost + 20 * A.rows * fit.basic.length));
  for (let improved = true; improved && tries > 0; ) {
    const droppable = [...fit.basic].filter(
      (j) => goal.weights[j] > 0 && penalty.lower[j] <= 0 && penalty.upper[j] >= 0,
    );
    // The residual that a drop costs, over the penalty that it saves. Small entries are the likely ones.
    const cheapest = droppable
      .sort((i, j) => Math.abs(fit.x[i]) - Math.abs(fit.x[j]))
      .slice(0, 8 * DROP_TRIES)
      .map((j) => ({
        j,
        price: fit.dropCost(fit.basic.indexOf(j)) / (goal.weights[j] * Math.abs(fit.x[j]) ** goal.p),
      }))
      .sort((a, b) => a.price - b.price)
      .slice(0, DROP_TRIES);
    improved = cheapest.some(({ j }) => tries-- > 0 && fit.isBasic[j] && tryWithout(j));
    onMove();
  }
}

/** Whether x has few enough non-zeros, beside the `width` that any fit may need, to be more than chance. */
export function isClearlySparse(x: Float64Array, width: number): boolean {
  return kernels.countNonZeros(x) <= Math.min(0.9 * width, width - 1);
}

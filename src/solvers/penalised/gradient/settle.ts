// Descent at a fixed penalty, down to a fixed point of the prox step.
import type { Status } from '../../../types.js';
import { deadZoneOfWeight } from '../../schedule.js';
import type { Descent } from './descent.js';
import { ROUNDING } from './landscape.js';
import { negligibleGain, optimalityGap } from './optimality.js';
import type { PenaltyTerm } from './penalty-term.js';

export interface Goal {
  tolerance: number;
  maxSteps: number;
  onStep(): void;
}

/** Steps with no new low in the objective or the move, after which descent has stalled. */
const PATIENCE = 1000;
const STEPS_BETWEEN_CHECKS = 4;

export function objectiveOf({ current }: Descent, penalty: PenaltyTerm): number {
  return current.value + penalty.value(current.x);
}

/**
 * A short step alone proves little where the loss is ill-conditioned. So the objective must also have
 * stopped falling over the last fifth of the steps, and at p = 1 the gap must be closed.
 */
export function settle(
  descent: Descent,
  penalty: PenaltyTerm,
  { tolerance, maxSteps, onStep }: Goal,
): Status {
  const { landscape } = descent;
  const history = [objectiveOf(descent, penalty)];
  let [leastObjective, leastMove, progressAt, nextCheck] = [Infinity, Infinity, 0, 0];
  for (let count = 1; count <= maxSteps; count++) {
    descent.advance(penalty);
    const { current, move } = descent;
    const objective = objectiveOf(descent, penalty);
    const negligible = negligibleGain(objective, landscape.originValue, tolerance);
    if (objective > history[count - 1] + negligible) descent.restart();
    history.push(objective);
    onStep();

    if (objective < leastObjective - 1e-3 * negligible) [leastObjective, progressAt] = [objective, count];
    if (move < 0.9 * leastMove) [leastMove, progressAt] = [move, count];
    if (count - progressAt > PATIENCE) return 'stalled';
    const recentGain = history[Math.max(0, Math.floor(0.8 * count) - 1)] - objective;
    const isExact = move <= ROUNDING;
    if (count < nextCheck || !(isExact || (move <= tolerance && recentGain <= negligible))) continue;

    nextCheck = count + Math.max(STEPS_BETWEEN_CHECKS, count / 50);
    if (penalty.isConvex && !isExact && optimalityGap(current, penalty, landscape.loss.outer) > negligible)
      continue;
    if (landscape.violationAt(current, penalty) <= tolerance) return 'converged';
    if (!landscape.loss.map)
      descent.step = Math.max(descent.step, landscape.safeStep, landscape.localStep(current));
  }
  return 'iteration-limit';
}

/**
 * At p < 1, a longer step can bring entries in, or out, of a fixed point. This tries the step that suits one
 * coordinate alone, then the shortest that lets a zero enter, and says whether either lowered the objective.
 */
export function leap(descent: Descent, penalty: PenaltyTerm, tolerance: number): boolean {
  const { landscape, current } = descent;
  const { lambda, p } = penalty;
  const objective = objectiveOf(descent, penalty);
  const bar = objective - negligibleGain(objective, landscape.originValue, tolerance);
  // An entry enters once step·pull exceeds the dead zone, which grows as step^(1/(2−p)).
  const pull = penalty.strongestPull(current.x, current.gradient);
  const entering = 1.000001 * (deadZoneOfWeight(lambda, p) / pull) ** ((2 - p) / (1 - p));
  const alone = 1 / (landscape.loss.coordinateCurvature ?? 0.25 / descent.step);
  return [alone, entering].some((step) => step > 0 && step < Infinity && descent.tryStep(penalty, step, bar));
}

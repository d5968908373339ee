// The default search. λ falls geometrically, a little at each step, from where the first entry leaves zero.
import { kernels } from '../../../../lib/addon.js';
import type { Effort } from '../../../input/options.js';
import type { Loss } from '../../../losses/loss.js';
import { affordableWork, deadZoneOfWeight, weightOfDeadZone } from '../../schedule.js';
import type { Descent } from './descent.js';
import type { PenaltyTerm } from './penalty-term.js';

export interface Rung {
  /** The steps in which the dead zone shrinks tenfold. */
  pace: number;
  /** The exponent to search with, if p is lower. Its smaller jumps let wrong entries leave again. */
  exponent: number;
}

const RUNGS: Rung[] = JSON.parse(process.env.RUNGS ?? 'null') ?? [
  { pace: 12, exponent: 0.7 },
  { pace: 60, exponent: 0.7 },
  { pace: 250, exponent: 0 },
  { pace: 1000, exponent: 0.7 },
  { pace: 4000, exponent: 0.5 },
];
const HEIGHT: Record<Effort, number> = { fast: 2, balanced: 3, thorough: 5 };
/** The most decades of dead zone to follow. Below them, rounding hides the penalty. */
const MAX_DECADES = 12;

/** About the multiplications in one step. A user's loss is taken to cost as much as a fast transform. */
export function stepCost({ map, size }: Loss): number {
  return 2 * (map?.cost ?? 100 * size) + 20 * size;
}

export function rungsFor(effort: Effort): Rung[] {
  return RUNGS.slice(0, HEIGHT[effort]);
}

/**
 * Whether a slower rung is worth its work. An answer with over a third as many entries as there are rows
 * may be fitting the errors of a poor basin, so it earns a larger budget.
 */
export function canAfford({ pace }: Rung, loss: Loss, effort: Effort, best: Float64Array): boolean {
  const isCrowded = 3 * kernels.countNonZeros(best) > (loss.map?.rows ?? Infinity);
  return 3 * pace * stepCost(loss) <= affordableWork(effort) * (isCrowded ? 20 : 1);
}

/** Follows one rung from the current point, down to the dead zone of `penalty`. */
export function followRung(descent: Descent, penalty: PenaltyTerm, rung: Rung, onStep: () => void): void {
  const { current, landscape } = descent;
  const exponent = Math.max(penalty.p, rung.exponent);
  const searching = penalty.withExponent(exponent);
  // Dead zones are those of a step along one coordinate, so the two exponents admit the same entries.
  const step = 1 / (landscape.loss.coordinateCurvature ?? 1 / landscape.firstStep);
  const top = step * penalty.strongestPull(current.x, current.gradient);
  const bottom = Math.max(deadZoneOfWeight(step * penalty.lambda, penalty.p), top * 10 ** -MAX_DECADES);
  if (!(top > 0 && top < Infinity)) return;
  descent.step = Math.max(descent.step, step / 2);
  const ratio = 10 ** (-1 / rung.pace);
  for (let deadZone = top * ratio; deadZone > bottom; deadZone *= ratio) {
    descent.advance(searching.withLambda(weightOfDeadZone(deadZone, exponent) / step));
    onStep();
  }
}

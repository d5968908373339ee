// How far the objective may still be from its least value.
import { kernels } from '../../../../lib/addon.js';
import type { ScoreLoss } from '../../../losses/loss.js';
import type { PenaltyTerm } from './penalty-term.js';
import type { Point } from './point.js';

/** The change of objective that `tolerance` allows: relative to it, or to its fall from the origin if less. */
export function negligibleGain(objective: number, originValue: number, tolerance: number): number {
  const fall = Math.abs(originValue - objective);
  const size = Math.abs(objective);
  return tolerance * Math.max(Math.min(size, fall), 1e-9 * fall, 1e-8 * size);
}

/**
 * At p = 1, the duality gap, with the dual point s·∇h scaled to meet |Aᵀ·|ᵢ ≤ λwᵢ. No scaling helps an
 * unpenalised entry, nor a loss with no known conjugate. There, convexity gives F − F* ≤ ‖G‖·‖x − x*‖ for
 * the least subgradient G, and ‖x‖ stands in for the distance.
 */
export function optimalityGap(point: Point, { lambda, weights }: PenaltyTerm, outer: ScoreLoss): number {
  const { x, gradient } = point;
  let [share, alignment, penalty, squares] = [1, 0, 0, 0];
  for (let j = 0; j < x.length; j++) {
    const bound = lambda * weights[j];
    if (bound === Infinity) continue;
    const pull = Math.abs(gradient[j]);
    if (bound > 0 && outer.conjugateGap) {
      if (pull * share > bound) share = bound / pull;
      alignment += gradient[j] * x[j];
      penalty += bound * Math.abs(x[j]);
    } else {
      squares += (x[j] === 0 ? Math.max(pull - bound, 0) : gradient[j] + bound * Math.sign(x[j])) ** 2;
    }
  }
  const conjugateGap = share < 1 ? (outer.conjugateGap?.(point.value, point.slopes, share) ?? 0) : 0;
  return conjugateGap + share * alignment + penalty + Math.sqrt(squares) * kernels.norm(x);
}

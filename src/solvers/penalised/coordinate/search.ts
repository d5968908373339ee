// The default for p < 1: continuation in λ, then moves that a single coordinate cannot make.
import type { Effort } from '../../../input/options.js';
import type { Descent } from './descent.js';
import type { Point } from './objective.js';

const E = (n: string, d: number): number => Number(process.env[n] ?? d);
const ROUGH = E('ROUGH', 3e-3);

/** The problem at a λ, and at the user's exponent or another. */
export type DescentAt = (lambda: number, p?: number) => Descent;

/** Loose stages from `upper` down to, but not including, `lower`, each `ratio` times the last. */
export function continuation(
  at: (lambda: number) => Descent,
  from: Point,
  upper: number,
  lower: number,
  ratio: number,
): Point {
  let point = from;
  const stages = Math.ceil(Math.log(Math.max(lower, 1e-12 * upper) / upper) / Math.log(ratio) - 0.3);
  for (let stage = 1; stage < stages; stage++)
    point = at(upper * ratio ** stage).round(point, point.slopes, ROUGH);
  return point;
}

/**
 * A column enters only if it pays for itself with the others held, so descent stops short of good supports.
 * A visit to a lower λ lets more in; back at this one, those that do not pay are dropped again.
 */
export function overshoot(here: Descent, lower: Descent, point: Point, slopes: Float64Array): Point {
  const crowded = lower.round(point, slopes, ROUGH);
  const trial = here.on(crowded.support, crowded, ROUGH);
  return here.cost(trial) < here.cost(point) ? trial : point;
}

export const DEPTHS: Record<Effort, readonly number[]> = {
  fast: [],
  balanced: [0.6, 0.35],
  thorough: [0.75, 0.6, 0.45, 0.3, 0.2],
};

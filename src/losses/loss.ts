import type { LinearMap } from '../linalg/operator.js';

/** A smooth function h of a vector of scores. */
export interface ScoreLoss {
  /** Returns h(scores), or Infinity where h is not defined, and writes ∇h(scores). */
  evaluate(scores: Float64Array, slopes: Float64Array): number;
  /** h(z) + h*(s·u) − s·u·z for u = ∇h(z) and s = `share`, where h has a known conjugate h*. */
  conjugateGap?(value: number, slopes: Float64Array, share: number): number;
}

/** The loss of a regression. A free intercept is minimised out, so solvers never see it. */
export interface RowLoss extends ScoreLoss {
  /** A bound on the second derivative by any one score. */
  readonly curvature: number;
  interceptAt(scores: Float64Array): number;
}

/** f(x) = h(Ax). Scores are linear in x, so extrapolating them costs no product. */
export interface Loss {
  readonly size: number;
  /** Left out, it is the identity. */
  readonly map?: LinearMap;
  readonly outer: ScoreLoss;
  /** A bound on the Lipschitz constant of ∇f: certain with a `map`, else the user's word. */
  readonly lipschitz: number | undefined;
  /** The typical curvature along one coordinate, if known. */
  readonly coordinateCurvature?: number;
}

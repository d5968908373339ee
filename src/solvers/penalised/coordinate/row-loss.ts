// The two losses, as functions of each row's predicted value.
import { kernels } from '../../../../lib/addon.js';
import { plus, zeros } from './scratch.js';

export interface Evaluation {
  loss: number;
  /** Minus the slope in each row. */
  s: Float64Array;
}

export interface RowLoss {
  /** The most curvature in a row. */
  bound: number;
  /** The best constant prediction. */
  constant: number;
  evaluate(values: Float64Array): Evaluation;
  /** Each row's curvature, from its slope; nothing if that is always 1. */
  curvatures(s: Float64Array): Float64Array | undefined;
  /** The loss's part of the duality gap at the dual point share·s. */
  gap(s: Float64Array, share: number): number;
  /** Whether scaling these values up would lower the loss for ever. */
  isUnbounded(s: Float64Array): boolean;
}

const mean = (x: Float64Array): number => x.reduce((sum, entry) => sum + entry, 0) / x.length;

export function squaredLoss(b: Float64Array): RowLoss {
  return {
    bound: 1,
    constant: mean(b),
    evaluate: (values) => {
      const s = plus(b, -1, values);
      return { loss: 0.5 * kernels.dot(s, s), s };
    },
    curvatures: () => undefined,
    gap: (s, share) => 0.5 * (1 - share) ** 2 * kernels.dot(s, s),
    isUnbounded: () => false,
  };
}

export function logisticLoss(signs: Float64Array): RowLoss {
  const balance = mean(signs);
  return {
    bound: 0.25,
    constant: Math.log((1 + balance) / (1 - balance)),
    evaluate: (values) => {
      const s = zeros(signs.length);
      const loss = kernels.logLossSlopes(values, signs, 0, s);
      kernels.scale(-1, s, s);
      return { loss, s };
    },
    curvatures: (s) =>
      s.map((slope) => Math.max(Math.abs(slope) * (1 - Math.abs(slope)), 1e-8 * Math.abs(slope), 1e-100)),
    gap: (s, share) => kernels.logLossGap(s, share),
    isUnbounded: (s) => kernels.maxAbs(s) < 0.5,
  };
}

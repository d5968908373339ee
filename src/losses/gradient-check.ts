import { kernels } from '../../lib/addon.js';
import { invalid } from '../input/errors.js';
import type { Random } from '../linalg/random.js';
import { combination } from '../linalg/vectors.js';
import type { ScoreLoss } from './loss.js';

const STRIDES = [1e-3, 1e-4, 1e-5];

/**
 * Throws if the gradient near x is not that of the values. Over a stride h, the mean of the slopes at both
 * ends misses the difference quotient by O(h²), or by rounding that grows as 1/h. Only a wrong gradient
 * misses by the same amount at every h. `length` is a distance over which the loss changes markedly.
 */
export function checkGradient(loss: ScoreLoss, x: Float64Array, length: number, random: Random): void {
  const [gradient, farGradient] = [new Float64Array(x.length), new Float64Array(x.length)];
  const value = loss.evaluate(x, gradient);
  for (const direction of [gradient, random.normals(x.length)]) {
    const norm = kernels.norm(direction);
    if (!(norm > 0)) continue;
    const slope = kernels.dot(gradient, direction) / norm;
    const misses = STRIDES.map((stride) => {
      const h = stride * length;
      const rise = loss.evaluate(combination(1, x, h / norm, direction), farGradient) - value;
      const miss = rise / h - (slope + kernels.dot(farGradient, direction) / norm) / 2;
      const isClear = Math.abs(miss) > 1e-3 * Math.abs(slope) + (1e-13 * Math.abs(value)) / h;
      // Values that never change may only be coarse, as in single precision.
      return isClear && (rise !== 0 || Math.abs(slope * h) > 1e-6 * Math.abs(value)) ? miss : NaN;
    });
    if (misses.every((miss) => Math.abs(miss / misses[0] - 1) < 0.1)) {
      throw invalid(
        `loss.evaluate must write the gradient of its value into its second argument. Along one direction the gradient gives a slope of ${slope.toPrecision(4)}, but the values give ${(slope + misses[0]).toPrecision(4)}.`,
      );
    }
  }
}

import { kernels } from '../../lib/addon.js';
import { QuasinormError } from '../../lib/error.js';

/** U·diag(values)·Vᵀ. U and V are row-major, with one column for each value. */
export interface Factors {
  u: Float64Array;
  values: Float64Array;
  v: Float64Array;
}

export function thinSvd(data: Float64Array, rows: number, cols: number): Factors {
  const k = Math.min(rows, cols);
  const factors = {
    u: new Float64Array(rows * k),
    values: new Float64Array(k),
    v: new Float64Array(cols * k),
  };
  if (!kernels.svd(data, rows, cols, factors.u, factors.values, factors.v)) {
    throw new QuasinormError('NUMERICAL_FAILURE', 'A matrix overflowed during the solve. Rescale the data.');
  }
  return factors;
}

import { kernels } from '../../lib/addon.js';
import { QuasinormError } from '../../lib/error.js';
import { readMatrixSize } from '../input/matrix-size.js';
import { filled } from '../linalg/vectors.js';
import type { Shape, Tagged } from './shape.js';

export interface PositiveSemidefiniteSet extends Tagged<'positive-semidefinite'> {
  readonly n: number;
}

/** The symmetric n × n matrices with no negative eigenvalue, row-major. */
export function positiveSemidefinite(n: number): PositiveSemidefiniteSet {
  return { kind: 'positive-semidefinite', size: readMatrixSize(n, n, ['n', 'n']).size, n };
}

/** The nearest point is Σ max(λᵢ, 0)·qᵢqᵢᵀ over the eigenpairs of (X + Xᵀ)/2. */
export function positiveSemidefiniteShape({ size, n }: PositiveSemidefiniteSet): Shape {
  const [symmetric, vectors] = [new Float64Array(size), new Float64Array(size)];
  const [values, ones] = [new Float64Array(n), filled(n, 1)];
  const project = (x: Float64Array, out: Float64Array): void => {
    kernels.denseTranspose(x, n, n, symmetric);
    kernels.combine(0.5, x, 0.5, symmetric, symmetric);
    if (!kernels.symmetricEigen(symmetric, values, vectors))
      throw new QuasinormError(
        'NUMERICAL_FAILURE',
        'A matrix overflowed during the solve. Rescale the data.',
      );
    const roots = values.filter((value) => value > 0).map(Math.sqrt);
    kernels.denseScale(vectors, roots, ones);
    if (roots.length === 0) out.fill(0);
    else kernels.denseProduct(vectors, 1, vectors, 0, n, roots.length, n, out);
  };
  return { size, project, form: { kind: 'opaque' } };
}

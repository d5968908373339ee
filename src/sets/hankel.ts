import { kernels } from '../../lib/addon.js';
import { readMatrixSize } from '../input/matrix-size.js';
import type { Shape, Tagged } from './shape.js';

export interface HankelSet extends Tagged<'hankel'> {
  readonly rows: number;
  readonly cols: number;
}

/** The rows × cols matrices whose entry (i, j) depends only on i + j, row-major. */
export function hankel(rows: number, cols: number): HankelSet {
  return { kind: 'hankel', ...readMatrixSize(rows, cols) };
}

/** The nearest point holds the mean of each antidiagonal. */
export function hankelShape({ size, rows, cols }: HankelSet): Shape {
  const means = new Float64Array(rows + cols - 1);
  const counts = means.map((_, k) => Math.min(k + 1, rows, cols, means.length - k));
  const project = (x: Float64Array, out: Float64Array): void => {
    means.fill(0);
    for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) means[i + j] += x[i * cols + j];
    kernels.divide(means, counts, means);
    for (let i = 0; i < rows; i++) out.set(means.subarray(i, i + cols), i * cols);
  };
  return { size, project, form: { kind: 'opaque' } };
}

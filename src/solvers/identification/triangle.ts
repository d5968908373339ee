import { kernels } from '../../../lib/addon.js';

/** Rows are folded in blocks that stay in cache. */
const BLOCK = 128;

/**
 * The triangle of the QR factorisation of a tall matrix that is never held whole. `fill` writes rows
 * `from` to `to` into `block`, one column after another.
 */
export function streamedTriangle(
  rows: number,
  cols: number,
  fill: (from: number, to: number, block: Float64Array) => void,
  poll: () => void = () => {},
): Float64Array {
  const triangle = new Float64Array(cols * cols);
  const block = new Float64Array(cols * BLOCK);
  for (let from = 0; from < rows; from += BLOCK) {
    const to = Math.min(rows, from + BLOCK);
    fill(from, to, block);
    kernels.foldIntoTriangle(triangle, cols, block, to - from);
    if (to % (64 * BLOCK) === 0) poll();
  }
  return triangle;
}

/** argmin ‖Jx − r‖² + damping²·Σ ‖Jᵢ‖²xᵢ², from the triangle of [J r]. A zero column gets a zero. */
export function dampedSolution(triangle: Float64Array, cols: number, damping: number): Float64Array {
  const count = cols - 1;
  const norms = new Float64Array(cols);
  kernels.denseColumnNorms(triangle, new Float64Array(cols).fill(1), norms);
  const ridge = new Float64Array(cols * count);
  for (let i = 0; i < count; i++) ridge[i * count + i] = norms[i] > 1e-100 ? damping * norms[i] : 1;
  const damped = triangle.slice();
  kernels.foldIntoTriangle(damped, cols, ridge, count);
  const x = new Float64Array(count);
  for (let i = count - 1; i >= 0; i--) {
    let sum = damped[i * cols + count];
    for (let j = i + 1; j < count; j++) sum -= damped[i * cols + j] * x[j];
    x[i] = sum / damped[i * cols + i];
  }
  return x;
}

import type { LinearMap } from '../../../linalg/operator.js';
import { image, largest, scattered, transposeImage } from '../../../linalg/vectors.js';

/** The relative difference within which two figures are those of equal columns. */
const ALIKE = 1e-3;

/**
 * Whether x's largest entry is shared with an equal or opposite column, as every entry is when a DCT has only
 * even frequencies. Such a point is a saddle: the penalty falls if either column takes it all.
 */
export function isSharedByTwins(A: LinearMap, x: Float64Array): boolean {
  const top = largest(x, 1);
  if (top.length === 0) return false;
  const [j] = top;
  const overlaps = transposeImage(A, image(A, scattered(Float64Array.of(1), top, A.cols)));
  for (let i = 0; i < x.length; i++)
    if (x[i] !== 0 && i !== j && Math.abs(Math.abs(overlaps[i] / overlaps[j]) - 1) < ALIKE) return true;
  return false;
}

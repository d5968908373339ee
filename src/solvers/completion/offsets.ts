import { kernels } from '../../../lib/addon.js';
import { ConjugateGradients } from '../../linalg/iterative.js';
import { SparseOperator } from '../../linalg/sparse.js';
import { filled, image, reciprocals, transposeImage } from '../../linalg/vectors.js';

export interface Offsets {
  rowOffsets: Float64Array;
  colOffsets: Float64Array;
}

/**
 * Fits entry (i, j) by rowOffsets[i] + colOffsets[j] in least squares, and subtracts that from the matrix.
 * The rows carry the overall mean, so a line with no entries is predicted at the level of the others.
 */
export function removeOffsets(matrix: SparseOperator): Offsets {
  const { rows, cols, starts, indices, values } = matrix;
  const count = values.length;
  const unit = kernels.maxAbs(values) || 1;
  const mean = values.reduce((sum, value) => sum + value / unit, 0) / count;
  const pattern = new SparseOperator(rows, cols, starts, indices, filled(count, 1));
  const centred = new SparseOperator(
    rows,
    cols,
    starts,
    indices,
    values.map((value) => value / unit - mean),
  );
  const lineSums = (of: SparseOperator): Float64Array => {
    const sums = new Float64Array(rows + cols);
    sums.set(image(of, filled(cols, 1)));
    sums.set(transposeImage(of, filled(rows, 1)), rows);
    return sums;
  };
  const counts = lineSums(pattern);
  const [inverseCounts, own, offsets] = [
    reciprocals(counts),
    new Float64Array(rows + cols),
    new Float64Array(rows + cols),
  ];
  const solver = new ConjugateGradients(
    rows + cols,
    (x, out) => {
      pattern.apply(x.subarray(rows), out.subarray(0, rows));
      pattern.applyTranspose(x.subarray(0, rows), out.subarray(rows));
      kernels.multiply(counts, x, own);
      kernels.combine(1, out, 1, own, out);
    },
    (x, out) => kernels.multiply(inverseCounts, x, out),
  );
  solver.improve(lineSums(centred), offsets, 1e-13, 1000);

  const rowOffsets = offsets.slice(0, rows).map((offset) => unit * (offset + mean));
  const colOffsets = offsets.slice(rows).map((offset) => unit * offset);
  for (let i = 0; i < rows; i++)
    for (let e = starts[i]; e < starts[i + 1]; e++) values[e] -= rowOffsets[i] + colOffsets[indices[e]];
  return { rowOffsets, colOffsets };
}

// The index arrays of a sparse matrix, checked and turned into triplets.
import { damaged } from './variables.js';

/** `what` is 'row' or 'column'. */
export function checkedIndices(indices: Float64Array, size: number, what: string, label: string): Int32Array {
  const checked = new Int32Array(indices);
  for (let k = 0; k < indices.length; k++) {
    if (checked[k] !== indices[k] || checked[k] < 0 || checked[k] >= size)
      throw damaged(label, `the ${what} index ${indices[k]} is outside 0 to ${size - 1}`);
  }
  return checked;
}

/** How many entries `starts` spans: where each of `lines` rows or columns begins, and where the last ends. */
export function spannedEntries(starts: Float64Array, lines: number, stored: number, label: string): number {
  if (starts.length !== lines + 1)
    throw damaged(label, `it has ${starts.length} index pointers instead of ${lines + 1}`);
  const isRising = starts.every(
    (start, k) => Number.isInteger(start) && (k === 0 ? start === 0 : start >= starts[k - 1]),
  );
  if (!isRising) throw damaged(label, 'its index pointers do not rise from 0');
  if (starts[lines] > stored)
    throw damaged(label, `it declares ${starts[lines]} entries but holds ${stored}`);
  return starts[lines];
}

/** The row or column of each entry, from starts that `spannedEntries` has checked. */
export function linesOfEntries(starts: Float64Array): Int32Array {
  const lines = new Int32Array(starts[starts.length - 1]);
  for (let line = 0; line + 1 < starts.length; line++) lines.fill(line, starts[line], starts[line + 1]);
  return lines;
}

/** A row, a column and a value. */
export const TRIPLET_BYTES = 16;

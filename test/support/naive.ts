// Linear algebra by the definitions, as a reference for the kernels.
import type { Random } from '../../src/linalg/random.js';

export type Table = number[][];

export function table(rows: number, cols: number, entry: (i: number, j: number) => number): Table {
  return Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => entry(i, j)));
}

export const gaussian = (random: Random, rows: number, cols: number) =>
  table(rows, cols, () => random.normal());
export const identity = (size: number) => table(size, size, (i, j) => Number(i === j));
export const flat = (A: Table) => Float64Array.from(A.flat());
export const unflat = (data: Float64Array, rows: number, cols: number) =>
  table(rows, cols, (i, j) => data[i * cols + j]);
export const transpose = (A: Table) => table(A[0].length, A.length, (i, j) => A[j][i]);

export function dot(x: ArrayLike<number>, y: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

export const minus = (x: ArrayLike<number>, y: ArrayLike<number>) =>
  Array.from(x, (entry, i) => entry - y[i]);
export const apply = (A: Table, x: ArrayLike<number>) => A.map((row) => dot(row, x));

export function multiply(A: Table, B: Table): Table {
  const columns = transpose(B);
  return A.map((row) => apply(columns, row));
}

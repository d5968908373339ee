import type { SparseContents } from '../contents.js';
import { Growing } from './growing.js';

/** A sparse matrix as it is read. */
export class Triplets {
  static readonly BYTES = 16;
  readonly row: Growing<Int32Array>;
  readonly col: Growing<Int32Array>;
  readonly values: Growing<Float64Array>;

  constructor(file: string) {
    this.row = new Growing(Int32Array, file);
    this.col = new Growing(Int32Array, file);
    this.values = new Growing(Float64Array, file);
  }

  get length(): number {
    return this.values.length;
  }

  reserve(more: number): void {
    for (const part of [this.row, this.col, this.values]) part.reserve(more);
  }

  add(row: number, col: number, value: number): void {
    const at = this.values.length;
    if (at === this.values.array.length) this.reserve(64);
    this.row.array[at] = row;
    this.col.array[at] = col;
    this.values.array[at] = value;
    this.row.length = this.col.length = this.values.length = at + 1;
  }

  finish(rows: number, cols: number): SparseContents {
    return { rows, cols, row: this.row.finish(), col: this.col.finish(), values: this.values.finish() };
  }
}

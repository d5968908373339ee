import { Growing } from './growing.js';

/** The line of each row, kept only where rows and lines fall out of step. */
export class RowLines {
  private readonly rows: Growing<Int32Array>;
  private readonly offsets: Growing<Float64Array>;

  constructor(file: string) {
    this.rows = new Growing(Int32Array, file);
    this.offsets = new Growing(Float64Array, file);
  }

  /** From `row` on, there is one row a line. */
  add(row: number, line: number): void {
    const { offsets } = this;
    if (offsets.length > 0 && offsets.array[offsets.length - 1] === line - row) return;
    this.rows.push(row);
    offsets.push(line - row);
  }

  lineOf(row: number): number {
    let [low, high] = [0, this.rows.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.rows.array[middle] <= row) low = middle;
      else high = middle;
    }
    return row + this.offsets.array[low];
  }
}

import { tooLarge } from '../errors.js';

/** A typed array that is filled from the front. Room that is never written to takes no memory. */
export class Growing<Values extends Float64Array | Int32Array> {
  length = 0;
  array: Values;

  constructor(
    private readonly Type: new (length: number) => Values,
    private readonly file: string,
  ) {
    this.array = new Type(0);
  }

  /** Makes room for `more` entries; if that takes a new array, one of at least `expected` in all. */
  reserve(more: number, expected = 0): void {
    if (this.length + more <= this.array.length) return;
    const length = Math.ceil(Math.max(this.length + more, 1.5 * this.array.length, expected));
    const filled = this.array.subarray(0, this.length);
    try {
      this.array = new this.Type(length);
    } catch {
      throw tooLarge(this.file, `There is not enough memory for ${length} entries.`);
    }
    this.array.set(filled);
  }

  push(value: number): void {
    if (this.length === this.array.length) this.reserve(64);
    this.array[this.length++] = value;
  }

  /** A view if little room is left over, because a copy would double the peak of memory. */
  finish(): Values {
    const isSnug = this.length > 2 ** 16 && this.array.length < 1.25 * this.length;
    return (isSnug ? this.array.subarray(0, this.length) : this.array.slice(0, this.length)) as Values;
  }
}

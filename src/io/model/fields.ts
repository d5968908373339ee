// Checks on the fields of one object of a model, which name the field by its whole path.
import { expected } from '../../input/errors.js';
import { isRecord } from '../../input/records.js';
import { readBoolean, readChoice, readCount, readNumber } from '../../input/scalars.js';
import { typeNameOf } from './arrays.js';

export class Fields {
  private readonly record: Record<string, unknown>;

  constructor(
    value: unknown,
    readonly name: string,
    wanted = 'an object',
  ) {
    if (!isRecord(value)) throw expected(name, wanted, value);
    this.record = value;
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  child(key: string): Fields {
    return new Fields(this.get(key), this.pathTo(key));
  }

  choice<Choice extends string | number>(key: string, choices: readonly Choice[]): Choice {
    return readChoice(this.get(key), this.pathTo(key), choices);
  }

  boolean(key: string): void {
    readBoolean(this.get(key), this.pathTo(key));
  }

  /** A result that did not converge may hold NaN or an infinity. */
  numbers(...keys: string[]): void {
    for (const key of keys) readNumber(this.get(key), this.pathTo(key), 'a number', () => true);
  }

  count(key: string, wanted?: number): number {
    const count = readCount(this.get(key), this.pathTo(key), 0);
    if (count !== (wanted ?? count)) throw expected(this.pathTo(key), String(wanted), count);
    return count;
  }

  text(key: string): void {
    if (typeof this.get(key) !== 'string') throw expected(this.pathTo(key), 'text', this.get(key));
  }

  texts(key: string, length?: number): void {
    for (const [k, item] of this.list(key, length).entries())
      if (typeof item !== 'string') throw expected(`${this.pathTo(key)}[${k}]`, 'text', item);
  }

  list(key: string, length?: number): unknown[] {
    return this.sized(key, 'an array', Array.isArray(this.get(key)), length);
  }

  doubles(key: string, length?: number): Float64Array {
    return this.sized(key, 'a Float64Array', typeNameOf(this.get(key)) === 'float64', length);
  }

  integers(key: string, length?: number): Int32Array {
    return this.sized(key, 'an Int32Array', typeNameOf(this.get(key)) === 'int32', length);
  }

  pathTo(key: string): string {
    return `${this.name}.${key}`;
  }

  /** Only what is saved counts, and inherited fields are not. */
  private get(key: string): unknown {
    return Object.prototype.propertyIsEnumerable.call(this.record, key) ? this.record[key] : undefined;
  }

  private sized<List extends ArrayLike<unknown>>(
    key: string,
    type: string,
    isOfType: boolean,
    length?: number,
  ): List {
    const value = this.get(key) as List;
    if (!isOfType || value.length !== (length ?? value.length))
      throw expected(this.pathTo(key), length === undefined ? type : `${type} of length ${length}`, value);
    return value;
  }
}

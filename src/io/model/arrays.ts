// A typed array in a saved model: its little-endian bytes in base64, without the zeros if most entries are.
import { invalid, requireAtMost } from '../../input/errors.js';
import { readRecord } from '../../input/records.js';
import { readChoice, readCount } from '../../input/scalars.js';
import { type JsonRecord, LONG_STRING } from './json.js';

/** By NumPy's names. */
const TYPES = {
  float64: Float64Array,
  float32: Float32Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int8: Int8Array,
  uint8: Uint8Array,
};
type TypeName = keyof typeof TYPES;
type TypedArray =
  Float64Array | Float32Array | Int32Array | Uint32Array | Int16Array | Uint16Array | Int8Array | Uint8Array;
const TYPE_NAMES = Object.keys(TYPES) as TypeName[];

/** Counts what a model's arrays take in memory, which the file's size does not bound. */
export class ArrayBudget {
  private bytes = 0;

  spend(bytes: number): void {
    this.bytes += bytes;
    requireAtMost("The number of bytes in the model's arrays", this.bytes, 2 ** 32);
  }
}

/** By its tag rather than its class, since an array may come from another realm. */
export function typeNameOf(value: unknown): TypeName | undefined {
  const tag = ArrayBuffer.isView(value) && (value as TypedArray)[Symbol.toStringTag];
  return TYPE_NAMES.find((name) => TYPES[name].name === tag);
}

/** Whole groups of base64: three bytes make four letters. */
const GROUPS = 2 ** 18;
const bytesOf = ({ buffer, byteOffset, byteLength }: TypedArray): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);
const lettersFor = (bytes: number): number => 4 * Math.ceil(bytes / 3);

function toBase64(array: TypedArray): string | Buffer {
  const bytes = bytesOf(array);
  if (lettersFor(bytes.length) < LONG_STRING) return bytes.toString('base64');
  const text = Buffer.allocUnsafe(lettersFor(bytes.length));
  for (let at = 0; at < bytes.length; at += 3 * GROUPS) {
    const letters = bytes.subarray(at, at + 3 * GROUPS).toString('base64');
    text.subarray(lettersFor(at), lettersFor(at) + letters.length).write(letters, 'latin1');
  }
  return text;
}

function fromBase64(value: unknown, type: TypeName, name: string, length?: number): TypedArray {
  const text = typeof value === 'string' ? Buffer.from(value) : value;
  if (!Buffer.isBuffer(text)) throw invalid(`${name} is not base64.`);
  const size = (3 * text.length) / 4 - (text.subarray(-2).toString().split('=').length - 1);
  const count = size / TYPES[type].BYTES_PER_ELEMENT;
  if (text.length % 4 !== 0 || !Number.isInteger(count) || count !== (length ?? count))
    throw invalid(`${name} does not hold ${length ?? 'whole'} numbers of type ${type}.`);
  const array = new TYPES[type](count);
  const bytes = bytesOf(array);
  let filled = 0;
  for (let at = 0; at < text.length; at += 4 * GROUPS)
    filled += bytes
      .subarray(filled, filled + 3 * GROUPS)
      .write(text.toString('latin1', at, at + 4 * GROUPS), 'base64');
  // Node skips what is not base64, which leaves the array short.
  if (filled !== size) throw invalid(`${name} is not base64.`);
  return array;
}

/** Where the entries other than +0 are, if listing those at least halves the size. */
function sparseIndices(array: TypedArray): Uint32Array | undefined {
  const most = Math.floor(array.byteLength / 2 / (array.BYTES_PER_ELEMENT + 4));
  if (most === 0) return undefined;
  const indices = new Uint32Array(most);
  let count = 0;
  for (let k = 0; k < array.length; k++) {
    if (Object.is(array[k], 0)) continue;
    if (count === most) return undefined;
    indices[count++] = k;
  }
  return indices.subarray(0, count);
}

export function encodeArray(value: ArrayBufferView, type: TypeName, budget: ArrayBudget): JsonRecord {
  const array = value as TypedArray;
  budget.spend(array.byteLength);
  const indices = sparseIndices(array);
  if (!indices) return { $array: type, length: array.length, values: toBase64(array) };
  const values = new TYPES[type](indices.length);
  for (let k = 0; k < indices.length; k++) values[k] = array[indices[k]];
  return { $array: type, length: array.length, indices: toBase64(indices), values: toBase64(values) };
}

export function decodeArray(record: JsonRecord, name: string, budget: ArrayBudget): TypedArray {
  const given = readRecord(record, name, ['$array', 'length', 'indices', 'values']);
  const type = readChoice(given.$array, `${name}.$array`, TYPE_NAMES);
  const length = readCount(given.length, `${name}.length`, 0);
  budget.spend(length * TYPES[type].BYTES_PER_ELEMENT);
  if (given.indices === undefined) return fromBase64(given.values, type, `${name}.values`, length);
  const indices = fromBase64(given.indices, 'uint32', `${name}.indices`);
  const values = fromBase64(given.values, type, `${name}.values`, indices.length);
  const array = new TYPES[type](length);
  for (let k = 0; k < indices.length; k++) {
    if (indices[k] >= length || (k > 0 && indices[k] <= indices[k - 1]))
      throw invalid(`${name}.indices must rise, and stay under ${length}.`);
    array[indices[k]] = values[k];
  }
  return array;
}

// NumPy's .npy: a header, then the entries of one array.
import type { DenseContents, Listing, ReadSettings, Variable } from '../contents.js';
import { malformed, requireRoom } from '../errors.js';
import { bytesOf, type Source } from '../source.js';
import { NPY_MAGIC, type NpyHeader, numberCodeOf, readNpyHeader } from './npy-header.js';
import { doublesOf, type NumberCode, type Numbers, transposedDoubles, widthOf } from './numbers.js';
import { damaged, matrixShape, productOf, roundingNote, type Unreadable } from './variables.js';

/** A .npy file, on its own or in an archive. */
export interface NpyArray {
  name: string;
  label: string;
  header: NpyHeader;
  /** The length of the file, if it is known before reading. */
  size: number | undefined;
  read(): Buffer;
}

function requireSize({ label, header }: NpyArray, code: NumberCode, size: number): void {
  const [wanted, held] = [productOf(header.dimensions) * widthOf(code), size - header.dataStart];
  if (held < wanted) throw damaged(label, `its shape needs ${wanted} bytes of data, but it holds ${held}`);
  if (held > wanted)
    throw malformed(
      label,
      `It holds ${held} bytes of data where its shape needs ${wanted}: it is damaged, or several arrays were saved to one file. Save those with numpy.savez.`,
    );
}

/** The entries, in the order stored. */
export function numbersOf(array: NpyArray): Numbers {
  const { label, header, size } = array;
  const type = numberCodeOf(header);
  if ('reason' in type) throw malformed(label, type.reason);
  if (size !== undefined) requireSize(array, type.code, size);
  const bytes = array.read();
  requireSize(array, type.code, bytes.length);
  return { bytes: bytes.subarray(header.dataStart), code: type.code, isLittleEndian: header.isLittleEndian };
}

export function npyVariable(array: NpyArray, settings: ReadSettings): Variable | Unreadable {
  const { name, label, header } = array;
  const [type, shape] = [numberCodeOf(header), matrixShape(header.dimensions)];
  if ('reason' in type) return { name, reason: type.reason };
  if (typeof shape === 'string') return { name, reason: shape };
  const { rows, cols } = shape;
  const load = async (): Promise<DenseContents> => {
    requireRoom(label, rows, cols, 8 * rows * cols, settings.maxBytes);
    const [numbers, onRounding] = [numbersOf(array), roundingNote(label, settings)];
    const data = header.isColumnMajor
      ? transposedDoubles(numbers, rows, cols, onRounding)
      : doublesOf(numbers, onRounding);
    return { rows, cols, data };
  };
  return { name, rows, cols, load };
}

export async function readNpy(source: Source, settings: ReadSettings): Promise<Listing> {
  const { name: label, head, size } = source;
  const header = readNpyHeader((length) => head.subarray(0, length), label);
  let bytes = head;
  const array = { name: '', label, header, size, read: () => bytes };
  const variable = npyVariable(array, settings);
  if ('reason' in variable) throw malformed(label, variable.reason);
  // The header alone settles these, so a long file is refused unread.
  requireRoom(label, variable.rows, variable.cols, 8 * variable.rows * variable.cols, settings.maxBytes);
  if (size !== undefined) requireSize(array, header.type as NumberCode, size);
  bytes = await bytesOf(source);
  return { variables: [variable] };
}

const ALIGNMENT = 64;
const PIECE_BYTES = 2 ** 24;

/** A version 1.0 file of row-major doubles. A vector gets one dimension. */
export function* npyPieces({ rows, cols, data }: DenseContents, isVector: boolean): Iterable<Uint8Array> {
  const shape = isVector ? `${rows * cols},` : `${rows}, ${cols}`;
  const dictionary = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape}), }`;
  const preamble = Buffer.from([...NPY_MAGIC, 1, 0, 0, 0]);
  const length =
    ALIGNMENT * Math.ceil((preamble.length + dictionary.length + 1) / ALIGNMENT) - preamble.length;
  preamble.writeUInt16LE(length, 8);
  yield Buffer.concat([preamble, Buffer.from(`${dictionary.padEnd(length - 1)}\n`)]);
  for (let start = 0; start < data.byteLength; start += PIECE_BYTES)
    yield new Uint8Array(
      data.buffer,
      data.byteOffset + start,
      Math.min(PIECE_BYTES, data.byteLength - start),
    );
}

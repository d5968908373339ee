// A sparse matrix as scipy.sparse.save_npz writes it: its format, its shape, and the arrays of that format.
import type { ReadSettings, SparseContents, Variable } from '../contents.js';
import { malformed, requireExpansion, requireRoom } from '../errors.js';
import { type NpyArray, numbersOf } from './npy.js';
import { numberCodeOf } from './npy-header.js';
import { doublesOf } from './numbers.js';
import { EXPANDERS, type Stored } from './sparse-formats.js';
import { TRIPLET_BYTES } from './triplets.js';
import { damaged, productOf, roundingNote } from './variables.js';

export interface NpzArray extends NpyArray {
  size: number;
  packedSize: number;
}

export const SPARSE_PARTS = [
  'format',
  'shape',
  'data',
  'indices',
  'indptr',
  'row',
  'col',
  'coords',
  'offsets',
  '_is_array',
];
const FORMATS = ['csr', 'csc', 'coo', 'bsr', 'dia'] as const;

/** The text of an array that holds one string of three letters, as bytes or as UTF-32. */
function formatOf(array: NpzArray | undefined): (typeof FORMATS)[number] | undefined {
  if (!array || !/^[SU]3$/.test(array.header.type) || array.size > array.header.dataStart + 12)
    return undefined;
  const text = array.read().toString('latin1', array.header.dataStart).replaceAll('\0', '');
  return FORMATS.find((format) => format === text);
}

function dimensionsOf(shape: NpzArray, file: string): number[] {
  const count = productOf(shape.header.dimensions);
  if (count !== 1 && count !== 2)
    throw malformed(file, `It is a sparse array of ${count} dimensions. Reshape it to two.`);
  const dimensions = [...doublesOf(numbersOf(shape))];
  if (!dimensions.every((size) => Number.isInteger(size) && size >= 0))
    throw damaged(file, `its shape is ${dimensions.join(' x ')}`);
  return dimensions;
}

/** The sparse matrix that these arrays make up, if they do. */
export function sparseVariable(
  arrays: Map<string, NpzArray>,
  file: string,
  settings: ReadSettings,
): Omit<Variable, 'name'> | undefined {
  const format = formatOf(arrays.get('format'));
  if (!format) return undefined;
  const part = (name: string): NpzArray => {
    const array = arrays.get(name);
    if (!array) throw damaged(file, `its ${format} matrix has no array '${name}'`);
    return array;
  };
  const data = part('data').header;
  const type = numberCodeOf(data);
  if ('reason' in type) throw malformed(file, type.reason);
  const dimensions = dimensionsOf(part('shape'), file);
  const [rows, cols = 1] = dimensions;
  const read = (name: string, wanted = 1): Float64Array => {
    const array = part(name);
    const sizes = array.header.dimensions;
    if (sizes.length !== wanted)
      throw damaged(array.label, `it has ${sizes.length} dimensions instead of ${wanted}`);
    requireRoom(file, rows, cols, 8 * productOf(sizes), settings.maxBytes);
    return doublesOf(numbersOf(array), roundingNote(array.label, settings));
  };
  const load = async (): Promise<SparseContents> => {
    requireRoom(file, rows, cols, TRIPLET_BYTES * productOf(data.dimensions), settings.maxBytes);
    const total = (key: 'size' | 'packedSize'): number =>
      SPARSE_PARTS.reduce((sum, name) => sum + (arrays.get(name)?.[key] ?? 0), 0);
    requireExpansion(file, total('packedSize'), total('size'), settings.maxBytes);
    const stored: Stored = {
      file,
      rows,
      cols,
      read,
      has: (name) => arrays.has(name),
      headerOf: (name) => part(name).header,
    };
    if (dimensions.length === 2) return { rows, cols, ...EXPANDERS[format](stored) };
    // SciPy stores a vector as a row.
    const { row, col, values } = EXPANDERS[format]({ ...stored, rows: 1, cols: rows });
    return { rows, cols, row: col, col: row, values };
  };
  return { rows, cols, load };
}

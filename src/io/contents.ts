// What the readers take and give.

export type Format = 'table' | 'mtx' | 'libsvm' | 'json' | 'npy' | 'npz' | 'mat';

/** Each is found from the file unless given. */
export interface ReadOptions {
  /** The variable of a MAT, .npz or JSON file. `file.mat:X` says the same. */
  variable?: string;
  format?: Format;
  /** A WHATWG label, such as 'utf-8' or 'windows-1250'. */
  encoding?: string;
  /** One character, or ' ' for any run of blanks. */
  delimiter?: string;
  decimal?: '.' | ',';
  /** Whether the first line of a table names its columns. */
  header?: boolean;
  /** How many lines to ignore at the top. */
  skip?: number;
  /** The most bytes that the file may expand to, and that the matrix may take. Default 4 GiB. */
  maxBytes?: number;
}

export interface ReadSettings extends ReadOptions {
  maxBytes: number;
  /** Columns of a table to keep as text even where they look like numbers, such as ids. */
  textColumns?: readonly number[];
  /** Hears of each guess that the user should know about. */
  note(message: string): void;
}

/** A column of a table that holds text. Its entries index `levels`, or are NaN for gaps. */
export interface TextColumn {
  column: number;
  /** The distinct texts, trimmed, in the order met. */
  levels: string[];
  /** The first cell that is not a number, if there is one. */
  example?: { line: number; value: string };
}

/** Row-major, with NaN for gaps. */
export interface DenseContents {
  rows: number;
  cols: number;
  data: Float64Array;
  /** One for each column, from a header. */
  names?: string[];
  text?: TextColumn[];
  /** The line of a text file on which a row starts, from 1. */
  lineOf?(row: number): number;
}

/** Triplets counted from 0. Symmetric storage has been expanded. */
export interface SparseContents {
  rows: number;
  cols: number;
  row: Int32Array;
  col: Int32Array;
  values: Float64Array;
  /** Each row's label, in a LIBSVM file. */
  labels?: Float64Array;
  /** Present if a LIBSVM file counts its features from 0. */
  firstIndex?: number;
}

export type Contents = DenseContents | SparseContents;

/** A numeric matrix in a file. A vector of one dimension is a column. */
export interface Variable {
  /** Empty where the format has no names. */
  name: string;
  rows: number;
  cols: number;
  load(): Promise<Contents>;
}

/** A file's variables, and for each one that cannot be read as a real matrix, the reason. */
export interface Listing {
  variables: Variable[];
  unreadable?: Map<string, string>;
}

export function onlyVariable(contents: Contents): Listing {
  return { variables: [{ name: '', rows: contents.rows, cols: contents.cols, load: async () => contents }] };
}

// Text that reads back to the same bits, in pieces small enough to stream.
import type { Contents, DenseContents, SparseContents } from '../contents.js';
import { isGap, plainNumber } from './numbers.js';

const PIECE_CHARACTERS = 2 ** 16;

/** The shortest digits that read back exactly. `String` alone would lose the sign of zero. */
function digits(value: number): string {
  if (Math.abs(value) === Infinity) return value > 0 ? 'Inf' : '-Inf';
  return Object.is(value, -0) ? '-0' : String(value);
}

function* joined(count: number, textAt: (k: number) => string): Generator<string> {
  let piece = '';
  for (let k = 0; k < count; k++) {
    piece += textAt(k);
    if (piece.length < PIECE_CHARACTERS) continue;
    yield piece;
    piece = '';
  }
  if (piece !== '') yield piece;
}

/** Each text column's levels as they are to be written, by column. */
function spelledLevels(
  { text = [] }: DenseContents,
  spell: (level: string) => string,
): Map<number, string[]> {
  return new Map(text.map(({ column, levels }) => [column, levels.map(spell)]));
}

/** The entries in row-major order, to be asked for in that order. Repeated triplets add up. */
function inOrder({ cols, row, col, values }: SparseContents): (k: number) => number {
  const placeOf = (entry: number): number => row[entry] * cols + col[entry];
  const order = row.map((_, entry) => entry).sort((a, b) => placeOf(a) - placeOf(b) || a - b);
  let next = 0;
  return (k) => {
    let sum: number | undefined;
    for (; next < order.length && placeOf(order[next]) === k; next++) sum = (sum ?? -0) + values[order[next]];
    return sum ?? 0;
  };
}

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** A spreadsheet runs a cell that starts with = + - or @ as a formula, unless an apostrophe comes first. */
function csvText(text: string, delimiter: string): string {
  const isSignedNumber = /^[-+](?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i.test(text);
  if (!isSignedNumber && /^(?:[\t\r]|[\s']*[-=+@])/.test(text)) return quoted(`'${text}`);
  const needsQuotes =
    /[\s",;|:]|^[#%[{]/.test(text) || text.includes(delimiter) || (text !== '' && isGap(text));
  return needsQuotes ? quoted(text) : text;
}

export function* csvPieces(contents: Contents, delimiter = ','): Iterable<string> {
  const { rows, cols } = contents;
  const isDense = 'data' in contents;
  const names = isDense ? contents.names : undefined;
  const levels = isDense ? spelledLevels(contents, (level) => csvText(level, delimiter)) : undefined;
  const valueAt = isDense ? (k: number) => contents.data[k] : inOrder(contents);
  if (names) {
    // Quotes are what tells a header of numbers, or of names that start like one, from data.
    const quotesAll = names.some((name) => plainNumber(name) !== undefined || /^\W*\d|\d[.,]\d/.test(name));
    const cells = names.map((name) => csvText(name, delimiter));
    yield `${cells.map((cell) => ((quotesAll || (cell === '' && delimiter === ' ')) && cell[0] !== '"' ? quoted(cell) : cell)).join(delimiter)}\n`;
  }
  yield* joined(rows * cols, (k) => {
    const [j, value] = [k % cols, valueAt(k)];
    const texts = levels?.get(j);
    let cell = texts ? (texts[value] ?? 'NA') : digits(value);
    // A first row of whole numbers could pass for a header, or 1,5 for one and a half.
    if (k === 0 && cols > 1 && !names && !texts && /^-?\d+$/.test(cell)) cell += '.0';
    return cell + (j === cols - 1 ? '\n' : delimiter);
  });
}

/** The format has no place for names, labels or text: a text column is written as its codes. */
export function* matrixMarketPieces(contents: Contents): Iterable<string> {
  const { rows, cols } = contents;
  if ('data' in contents) {
    yield `%%MatrixMarket matrix array real general\n${rows} ${cols}\n`;
    yield* joined(rows * cols, (k) => `${digits(contents.data[(k % rows) * cols + Math.floor(k / rows)])}\n`);
    return;
  }
  const { row, col, values } = contents;
  yield `%%MatrixMarket matrix coordinate real general\n${rows} ${cols} ${values.length}\n`;
  yield* joined(values.length, (k) => `${row[k] + 1} ${col[k] + 1} ${digits(values[k])}\n`);
}

/** JSON has no word for infinity, but parsers round 1e999 to it. */
function jsonNumber(value: number): string {
  return Number.isNaN(value) ? 'null' : digits(value).replace('Inf', '1e999');
}

function* jsonArray(key: string, count: number, textAt: (k: number) => string): Generator<string> {
  yield `,\n"${key}":[`;
  yield* joined(count, (k) => (k === 0 ? '' : k % 1000 === 0 ? ',\n' : ',') + textAt(k));
  yield ']';
}

export function* jsonPieces(contents: Contents): Iterable<string> {
  const { rows, cols } = contents;
  yield `{"rows":${rows},"cols":${cols}`;
  if ('data' in contents) {
    const { data, names } = contents;
    const levels = spelledLevels(contents, (level) => JSON.stringify(level));
    if (names) yield* jsonArray('names', cols, (j) => JSON.stringify(names[j]));
    yield* jsonArray('data', rows * cols, (k) => levels.get(k % cols)?.[data[k]] ?? jsonNumber(data[k]));
  } else {
    for (const key of ['row', 'col', 'values', 'labels'] as const) {
      const numbers = contents[key];
      if (numbers) yield* jsonArray(key, numbers.length, (k) => jsonNumber(numbers[k]));
    }
  }
  yield '}\n';
}

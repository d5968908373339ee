// What the first lines of a table say about the whole of it.
import type { ReadSettings } from '../contents.js';
import { malformed, tooLarge } from '../errors.js';
import { findDelimiter } from './delimiter.js';
import {
  type Fields,
  filledWidth,
  looksLikeComment,
  MAX_FIELDS,
  recordsOf,
  split,
  unguarded,
  usualWidth,
} from './fields.js';
import { HeaderFinder, isWord } from './header.js';
import type { Line, TextFile } from './lines.js';
import { isGap, isNumber, NumberStyle } from './numbers.js';

export interface Layout {
  delimiter: string;
  style: NumberStyle;
  /** 1 for each column of text. Its length is the number of columns. */
  isText: Uint8Array;
  /** The usual number of fields, with the empty ones that trailing delimiters make. */
  fields: number;
  names: string[] | undefined;
  firstLine: number;
  bytesPerRow: number;
}

function requireDelimiter(file: string, given: string): string {
  const delimiter = given === '\\t' || given === 'tab' ? '\t' : given;
  if (delimiter === '::' || /^[^\r\n"\w.+-]$/.test(delimiter)) return delimiter;
  throw malformed(
    file,
    `--delimiter must be one character that is no part of a number, not ${JSON.stringify(given)}.`,
  );
}

/** Without comments, unless the rows themselves start with #, as ids and colours do. */
function withoutComments(sample: readonly Line[]): readonly Line[] {
  const later = sample.slice(sample.length >> 1);
  const areAllRows = later.length > 1 && later.every(({ text }) => /^#\w/.test(text));
  // Among rows that start with a word, one such line with as many delimiters is a row too.
  const shapeOf = (text: string): string => text.replace(/[^,;\t|]/g, '');
  const last = sample.filter(({ text }) => !looksLikeComment(text) && text.trim() !== '').at(-1)?.text ?? '';
  const shape = /^"?\p{L}/u.test(last) ? shapeOf(last) : '';
  const firstPlain = sample.findIndex(({ text }) => !looksLikeComment(text));
  const isRow = (text: string, index: number): boolean =>
    /^#\w/.test(text) &&
    (areAllRows || (shape !== '' && shapeOf(text) === shape && (index > firstPlain || /^#\d/.test(text))));
  let isInQuotes = false;
  return sample.filter(({ text }, index) => {
    if (!isInQuotes && looksLikeComment(text) && !isRow(text, index)) return false;
    for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) isInQuotes = !isInQuotes;
    return true;
  });
}

/** Which columns are mostly text. The top of the file is left out, where there is enough below it. */
function textColumnsOf(rows: readonly Fields[], width: number): Uint8Array {
  const firstWithNumber = rows.findIndex(({ cells }) => cells.some(isNumber));
  const judged = rows.slice(Math.min(Math.max(firstWithNumber, 1), rows.length - 1));
  const lead = new Int32Array(width);
  for (const { cells } of judged)
    for (let j = 0; j < width; j++) lead[j] += isGap(cells[j]) ? 0 : isNumber(cells[j]) ? -1 : 1;
  return new Uint8Array(width).map((_, j) => Number(lead[j] > 0));
}

/** numpy.savetxt writes its header as a comment. */
function commentedNames(above: Line | undefined, delimiter: string, width: number): string[] | undefined {
  if (!above || !looksLikeComment(above.text)) return undefined;
  const text = above.text.replace(/^\s*(?:[#%]+ |#(?=\p{L}))/u, '');
  const fields = split({ text, line: above.line }, delimiter);
  return fields && filledWidth(fields) === width && fields.cells.slice(0, width).every(isWord)
    ? fields.cells.slice(0, width)
    : undefined;
}

export function findLayout({ name: file, sample }: TextFile, settings: ReadSettings): Layout {
  // Excel's way to declare a delimiter.
  const declared = /^"?sep=(.)"?\s*$/i.exec(sample[0].text)?.[1];
  const lines = withoutComments(sample.slice(declared ? 1 : 0));
  const given = settings.delimiter ?? declared;
  const delimiter =
    given === undefined ? findDelimiter(file, lines, settings) : requireDelimiter(file, given);
  const records = recordsOf(lines, delimiter);
  if (records.length === 0)
    throw malformed(file, 'It holds no data, or a quote is never closed.', { line: lines[0]?.line });

  const fields = usualWidth(records);
  if (fields > MAX_FIELDS) throw tooLarge(file, `A line is over the limit of ${MAX_FIELDS} fields.`);
  const usual = records.filter(({ cells }) => cells.length === fields);
  // A header may lack the rows' trailing delimiter, or have one of its own.
  const sized = records.filter(
    (record) =>
      record.cells.length === fields || (record.line < usual[0].line && record.cells.length < fields),
  );
  const width = Math.max(...sized.map(filledWidth));
  const rows = records.filter((record) => record.cells.length >= width && filledWidth(record) <= width);
  const isText = textColumnsOf(rows, width);
  const top = new HeaderFinder(file, records, { delimiter, width, isText }, settings).find();
  const body = records.slice(top.start);
  if (body.length === 0) throw malformed(file, 'It has a header but no rows.');
  const firstLine = body[0].line;

  let { names } = top;
  if (!names && settings.header !== false) {
    const above = sample.filter(({ line }) => line < firstLine).at(-1);
    names = commentedNames(above, delimiter, width);
    if (names)
      settings.note(`${file}: the names of the columns were taken from the comment on line ${above?.line}.`);
  }
  for (const j of settings.textColumns ?? []) isText[j] = 1;
  const style = new NumberStyle(file, delimiter, settings.decimal);
  for (const { cells } of body)
    for (let j = 0; j < Math.min(width, cells.length); j++) if (!isText[j]) style.learn(cells[j]);
  const bytesPerRow = body.reduce((sum, { text }) => sum + text.length + 1, 0) / body.length;
  return { delimiter, style, isText, fields, names: names?.map(unguarded), firstLine, bytesPerRow };
}

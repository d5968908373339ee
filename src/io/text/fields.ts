// Lines to cells, with quotes as RFC 4180 has them.
import type { Line } from './lines.js';

/** The delimiter of a table with one column: ASCII's unit separator, which text does not hold. */
export const NO_DELIMITER = '\x1f';
export const MAX_FIELDS = 2 ** 22;
const MAX_QUOTED = { lines: 1000, characters: 2 ** 20 };

export interface Fields extends Line {
  /** Trimmed, and without their quotes. Splitting stops once there are more than `MAX_FIELDS`. */
  cells: string[];
  quoted: boolean[];
}

/** Also the start of a spreadsheet's #N/A or #DIV/0!, which are cells. */
const COMMENT = /^\s*(?:%|#(?!N\/A|[A-Z/0]{3,8}[!?]))/;

export function looksLikeComment(text: string): boolean {
  return COMMENT.test(text);
}

/** The number of cells, less the empty ones at the end. */
export function filledWidth({ cells }: Fields): number {
  let width = cells.length;
  while (width > 0 && cells[width - 1] === '') width--;
  return width;
}

/** Undoes the apostrophe with which a writer stops a spreadsheet from running text as a formula. */
export function unguarded(cell: string): string {
  return /^'[\s']*[-=+@]/.test(cell) ? cell.slice(1) : cell;
}

function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/** Undefined if a quote is left open. A cell with more after its closing quote is kept as it is written. */
export function split({ text, line }: Line, delimiter: string): Fields | undefined {
  const fields: Fields = { text, line, cells: [], quoted: [] };
  const isBlank = (at: number): boolean => text[at] === ' ' || (text[at] === '\t' && delimiter !== '\t');
  const cellEnd = (from: number): number => {
    let end = delimiter === ' ' ? from : text.indexOf(delimiter, from);
    if (delimiter === ' ') while (end < text.length && !isBlank(end)) end++;
    return end < 0 ? text.length : end;
  };
  for (let at = 0; at <= text.length && fields.cells.length <= MAX_FIELDS; ) {
    while (isBlank(at)) at++;
    if (delimiter === ' ' && at === text.length) break;
    const close = text[at] === '"' ? closingQuote(text, at + 1) : at;
    if (close < 0) return undefined;
    const end = cellEnd(close);
    const isQuoted = close > at && text.slice(close + 1, end).trim() === '';
    fields.cells.push(
      (isQuoted ? text.slice(at + 1, close).replaceAll('""', '"') : text.slice(at, end)).trim(),
    );
    fields.quoted.push(isQuoted);
    at = end + delimiter.length;
  }
  return fields;
}

/** Joins the lines that a quoted cell spans. */
export class RecordSplitter {
  /** The start of a record whose quote is still open. */
  open: Line | undefined;
  private lastLine = 0;

  constructor(private readonly delimiter: string) {}

  /** The record that this line completes, if any. */
  add(text: string, line: number): Fields | undefined {
    // A sample leaves out blank lines.
    const breaks = this.open ? '\n'.repeat(Math.min(line - this.lastLine, MAX_QUOTED.lines)) : '';
    const record = this.open
      ? { text: this.open.text + breaks + text, line: this.open.line }
      : { text, line };
    this.lastLine = line;
    const fields = this.open && closingQuote(text, 0) < 0 ? undefined : split(record, this.delimiter);
    this.open = fields ? undefined : record;
    return fields;
  }

  /** Whether a quote has been open for too long to be anything but a slip. */
  isRunaway(line: number): boolean {
    const { open } = this;
    return (
      open !== undefined && (line - open.line > MAX_QUOTED.lines || open.text.length > MAX_QUOTED.characters)
    );
  }
}

/** The records of a sample that hold something. */
export function recordsOf(lines: readonly Line[], delimiter: string): Fields[] {
  const splitter = new RecordSplitter(delimiter);
  const records: Fields[] = [];
  for (const { text, line } of lines) {
    const fields = splitter.add(text, line);
    if (fields && filledWidth(fields) > 0) records.push(fields);
    if (splitter.isRunaway(line)) break;
  }
  return records;
}

/** The commonest number of cells. In a tie the later record wins, since titles come first. */
export function usualWidth(records: readonly Fields[]): number {
  const counts = new Map<number, number>();
  let [usual, most] = [0, 0];
  for (const { cells } of records) {
    const count = (counts.get(cells.length) ?? 0) + 1;
    counts.set(cells.length, count);
    if (count >= most) [usual, most] = [cells.length, count];
  }
  return usual;
}

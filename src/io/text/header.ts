// Tells titles, the header and the first row of data apart.
import type { ReadSettings } from '../contents.js';
import { malformed } from '../errors.js';
import { type Fields, filledWidth } from './fields.js';
import { shown } from './lines.js';
import { isGap, isNumber } from './numbers.js';
import { countsUp, judgeFirstRow } from './numeric-header.js';

export interface Top {
  names?: string[];
  /** The index of the first record of data. */
  start: number;
}

export interface Columns {
  delimiter: string;
  width: number;
  /** Whether most cells of each column are text. */
  isText: Uint8Array;
}

const SURE_UNIT = /^(?:-|%|\p{Sc}|°.?|[[(].*[\])])$/u;
/** Short words such as kg could be names too, so they count only beside something that could not. */
const areUnits = (cells: readonly string[]): boolean =>
  cells.some((cell) => SURE_UNIT.test(cell)) &&
  cells.every((cell) => cell.length <= 4 || SURE_UNIT.test(cell));
/** More like a damaged number or a spreadsheet's error than a name. */
const SLIP = /^[-+(]?\.?\p{Nd}|^#[A-Z]|\d[.,]\d/u;
const SETTLE = 'Give --header if it names the columns, or --no-header if it is data.';

export const isWord = (cell: string): boolean => !isNumber(cell) && !isGap(cell);

export class HeaderFinder {
  private readonly numeric: number[] = [];
  private readonly text: number[] = [];

  constructor(
    private readonly file: string,
    private readonly records: readonly Fields[],
    private readonly columns: Columns,
    private readonly settings: ReadSettings,
  ) {
    for (let j = 0; j < columns.width; j++)
      if (!settings.textColumns?.includes(j)) (columns.isText[j] ? this.text : this.numeric).push(j);
  }

  find(): Top {
    const { records, settings } = this;
    let start = 0;
    while (start < records.length - 1 && this.isAboveData(start)) start++;
    if (settings.header === false) {
      let titles = 0;
      while (titles < start && this.isTitle(records[titles])) titles++;
      return this.skipping(titles, { start: titles });
    }
    const hasUnits = start > 1 && this.fits(start - 2, start) && areUnits(records[start - 1].cells);
    const at = start - (hasUnits ? 2 : 1);
    if (hasUnits)
      settings.note(`${this.file}: line ${records[start - 1].line} was skipped as a row of units.`);
    if (at >= 0 && this.fits(at, start)) return this.skipping(at, { names: this.namesOf(at, start), start });
    if (at >= 0) this.requireTitle(records[at]);
    if (!settings.header && !this.isHeader(start)) return this.skipping(start, { start });
    return this.skipping(start, { names: this.namesOf(start, start + 1), start: start + 1 });
  }

  private tally({ cells }: Fields): { words: number[]; numbers: string[] } {
    return {
      words: this.numeric.filter((j) => isWord(cells[j] ?? '')),
      numbers: this.numeric.map((j) => cells[j] ?? '').filter(isNumber),
    };
  }

  /** Text that has not the shape of a row. A spreadsheet pads it with empty cells. */
  private isTitle(record: Fields): boolean {
    const { width, isText, delimiter } = this.columns;
    if (record.cells.length >= width && filledWidth(record) <= width)
      return width > 1 && filledWidth(record) === 1 && !isText[0] && isWord(record.cells[0]);
    const { words, numbers } = this.tally(record);
    if (words.length > 0) return delimiter === ' ' || words.length >= numbers.length;
    return numbers.length === 0 && record.cells.some(isWord);
  }

  /** With one column of numbers, no neighbour shows that a word is a slip in the first row. */
  private isLoneSlip({ cells, quoted }: Fields): boolean {
    const [j] = this.numeric;
    if (this.numeric.length !== 1 || (quoted[j] && !this.records.at(-1)?.quoted[j])) return false;
    return SLIP.test(cells[j] ?? '');
  }

  private isAboveData(index: number, lookahead = 8): boolean {
    const record = this.records[index];
    const { words, numbers } = this.tally(record);
    if (this.isTitle(record) || (words.length > 0 && numbers.length === 0 && !this.isLoneSlip(record)))
      return true;
    if (this.isShortOfRowNames(index, index + 1)) return true;
    // A year, or 'Exported,2024,,' is a title only if a header follows.
    const isSparse = filledWidth(record) < this.columns.width && filledWidth(record) <= 2;
    if (!(isSparse || words.length > 0) || lookahead === 0 || index + 2 >= this.records.length) return false;
    const next = this.tally(this.records[index + 1]);
    if (next.words.length > 0 && next.numbers.length === 0) return !this.isLoneSlip(this.records[index + 1]);
    return next.words.length > 0 && isSparse && this.isAboveData(index + 1, lookahead - 1);
  }

  /** R writes no name above its row names. */
  private isShortOfRowNames(index: number, start: number): boolean {
    const { width, isText } = this.columns;
    const record = this.records[index];
    if (record.cells.length !== width - 1 || start >= this.records.length) return false;
    const { quoted } = this.records[start];
    if (record.quoted.every(Boolean) && quoted[0] && !quoted.every(Boolean)) return true;
    if (width < 3 || !record.cells.every(isWord)) return false;
    const rowNames = this.records.slice(start).map(({ cells }) => cells[0]);
    if (isText[0]) return new Set(rowNames).size === rowNames.length;
    return rowNames.length > 1 && Number(rowNames[0]) <= 1 && countsUp(rowNames);
  }

  private fits(index: number, start: number): boolean {
    return this.isShortOfRowNames(index, start) || !this.isTitle(this.records[index]);
  }

  /** Names that do not match the columns in number may mean that the rows are split wrongly. */
  private requireTitle(record: Fields): void {
    const { delimiter, width } = this.columns;
    const count = filledWidth(record);
    if (delimiter === ' ' || count < 2 || record.text.includes(`${delimiter} `)) return;
    const { line } = record;
    throw malformed(
      this.file,
      `This line has ${count} fields, but the rows below have ${width}. If it is a title, give --skip ${line}; if not, check --delimiter.`,
      { line },
    );
  }

  private isHeader(index: number): boolean {
    const { file, records, settings } = this;
    const first = records[index];
    const { line, cells, text } = first;
    const { words, numbers } = this.tally(first);
    if (words.length > 0) {
      const isSlip = words.some((j) => SLIP.test(cells[j]));
      if (!isSlip && (words.length > numbers.length || (numbers.length > 1 && countsUp(numbers))))
        return true;
      throw malformed(
        file,
        `${shown(cells[words[0]])} is not a number, unlike the cells below it. Correct it, or give --header if the line names the columns.`,
        { line, column: words[0] + 1 },
      );
    }
    const isAboveNumbers = (j: number): boolean =>
      isWord(cells[j] ?? '') &&
      index + 1 < records.length &&
      records.slice(index + 1).every((record) => isNumber(record.cells[j] ?? ''));
    if (this.numeric.length === 0 && settings.textColumns?.some(isAboveNumbers)) return true;
    const verdict = judgeFirstRow(first, records.slice(index + 1), this.numeric, this.text);
    if (verdict === 'unclear') throw malformed(file, `${shown(text)} could be a header. ${SETTLE}`, { line });
    if (verdict === 'likely')
      settings.note(
        `${file}: line ${line}, ${shown(text)}, was read as a header. If it is data, give --no-header.`,
      );
    if (verdict === 'unlikely')
      settings.note(
        `${file}: line ${line}, ${shown(text)}, was read as data. If it is a header, give --header.`,
      );
    return verdict === 'yes' || verdict === 'likely';
  }

  private namesOf(index: number, start: number): string[] {
    const record = this.records[index];
    const { width } = this.columns;
    if (record.cells.length === width - 1 && start < this.records.length) return ['', ...record.cells];
    if (record.cells.length < width || filledWidth(record) > width)
      throw malformed(
        this.file,
        `The header has ${filledWidth(record)} names, but the rows have ${width} fields.`,
        { line: record.line },
      );
    return record.cells.slice(0, width);
  }

  private skipping(count: number, top: Top): Top {
    const [{ line, text }] = this.records;
    const lines = count === 1 ? `line ${line} was` : `lines ${line} to ${this.records[count - 1]?.line} were`;
    if (count > 0) this.settings.note(`${this.file}: ${lines} skipped as a title (${shown(text)}).`);
    return top;
  }
}

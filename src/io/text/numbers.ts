// How people write numbers and gaps.
import { malformed, type Place } from '../errors.js';
import { shown } from './lines.js';

export type Mark = '.' | ',';

const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const INFINITE = /^[-+]?(?:inf|infinity|∞)$/i;
const GAP = /^(?:|na|n\/a|[-+]?nan|\?|null|none|#n\/a|<na>|\\n)$/i;
/** Fortran drops the letter from an exponent of three digits. */
const BARE_EXPONENT = /^([-+]?\d?\.\d+)([-+][1-3]\d\d)$/;
const GROUPED = {
  '.': /^[-+]?[1-9]\d{0,2}([, '’\u00a0\u202f])\d{3}(?:\1\d{3}){0,9}(?:\.\d+)?$/,
  ',': /^[-+]?[1-9]\d{0,2}([. '’\u00a0\u202f])\d{3}(?:\1\d{3}){0,9}(?:,\d+)?$/,
};
/** 1,234 is a thousand times as much in London as in Paris. */
const EITHER_WAY = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;

export function isGap(cell: string): boolean {
  return GAP.test(cell);
}

/** A number with a decimal point and no grouping. */
export function plainNumber(cell: string): number | undefined {
  if (PLAIN.test(cell)) return Number(cell);
  const usual = cell.replaceAll('−', '-').replace(/d/i, 'e').replace(BARE_EXPONENT, '$1e$2');
  if (PLAIN.test(usual)) return Number(usual);
  if (INFINITE.test(usual)) return usual[0] === '-' ? -Infinity : Infinity;
  return undefined;
}

function ungrouped(cell: string, mark: Mark): number | undefined {
  if (mark === '.') return plainNumber(cell);
  return cell.includes('.') || cell.endsWith(',') ? undefined : plainNumber(cell.replace(',', '.'));
}

function grouped(cell: string, mark: Mark): number | undefined {
  const signed = cell.replace('−', '-');
  const separator = GROUPED[mark].exec(signed)?.[1];
  return separator === undefined ? undefined : ungrouped(signed.replaceAll(separator, ''), mark);
}

function numberWith(cell: string, mark: Mark): number | undefined {
  return ungrouped(cell, mark) ?? grouped(cell, mark);
}

/** Under either decimal mark. */
export function isNumber(cell: string): boolean {
  return (numberWith(cell, '.') ?? numberWith(cell, ',')) !== undefined;
}

/** A table's decimal mark, which stays open until a cell shows it. */
export class NumberStyle {
  /** Whether the other mark is known to part thousands. */
  private groups: boolean;

  constructor(
    private readonly file: string,
    private readonly delimiter: string,
    public mark: Mark | undefined,
  ) {
    this.groups = mark !== undefined;
  }

  /** Settles on the mark of the first cell that can be read only one way. */
  learn(cell: string): void {
    if (this.groups || !/[.,]/.test(cell) || EITHER_WAY.test(cell)) return;
    const mark =
      numberWith(cell, '.') !== undefined ? '.' : numberWith(cell, ',') !== undefined ? ',' : undefined;
    this.mark ??= mark;
    this.groups = mark !== undefined && mark === this.mark && cell.includes(mark === '.' ? ',' : '.');
  }

  /** NaN for a gap, and undefined for text. */
  read(cell: string, place: Place): number | undefined {
    if (this.mark === undefined) this.learn(cell);
    if (EITHER_WAY.test(cell)) {
      // Semicolons are the habit of countries that write a thousand as 1.000.
      if (this.delimiter !== ';' && cell.includes('.')) this.mark ??= '.';
      if (this.mark === undefined || (!cell.includes(this.mark) && !this.groups))
        throw malformed(
          this.file,
          `${shown(cell)} could have decimals or thousands. Name the decimal mark: --decimal . or --decimal ,`,
          place,
        );
    }
    const value = numberWith(cell, this.mark ?? '.');
    if (value !== undefined) return value;
    if (isGap(cell)) return Number.NaN;
    if (!isNumber(cell)) return undefined;
    throw malformed(
      this.file,
      `${shown(cell)} is not a number where the decimal mark is '${this.mark}'. Correct it, or give --decimal.`,
      place,
    );
  }
}

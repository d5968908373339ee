// A first row with no word above a column of numbers may still be a header: pandas numbers its columns from 0.
import type { Fields } from './fields.js';
import { isGap, isNumber } from './numbers.js';

/** 'likely' and 'unlikely' are acted on, and the user is told; 'unclear' is refused. */
export type Verdict = 'yes' | 'likely' | 'unclear' | 'unlikely' | 'no';

const isWhole = (cell: string): boolean => /^\d+$/.test(cell);

/** The constant step between whole numbers, if there is one. */
function stepOf(cells: readonly string[]): number | undefined {
  if (!cells.every(isWhole)) return undefined;
  const step = cells.length > 1 ? Number(cells[1]) - Number(cells[0]) : 1;
  return cells.every((cell, j) => Number(cell) === Number(cells[0]) + j * step) ? step : undefined;
}

export function countsUp(cells: readonly string[]): boolean {
  return stepOf(cells) === 1;
}

/** Above labels, a header is the one text that never comes again. */
function judgeText(first: Fields, rest: readonly Fields[], columns: readonly number[]): Verdict {
  const standsOut = (j: number): boolean => {
    const levels = new Set(rest.map(({ cells }) => cells[j]));
    if (levels.has(first.cells[j])) return false;
    return levels.size >= 2 && levels.size < rest.length && levels.size <= 1 + rest.length / 2;
  };
  return columns.some(standsOut) ? 'likely' : 'no';
}

/** `numeric` and `text` list the columns that count as evidence. */
export function judgeFirstRow(
  first: Fields,
  rest: readonly Fields[],
  numeric: readonly number[],
  text: readonly number[],
): Verdict {
  // Alone in a file, distinct words are names without rows; labels would repeat.
  if (rest.length === 0)
    return numeric.length === 0 && text.length > 2 && new Set(first.cells).size === text.length
      ? 'yes'
      : 'no';
  if (numeric.length === 0) return judgeText(first, rest, text);
  const below = (j: number): string[] =>
    rest.map(({ cells }) => cells[j] ?? '').filter((cell) => !isGap(cell));
  const isOnlyQuoted = (j: number): boolean => first.quoted[j] && !rest.some(({ quoted }) => quoted[j]);
  if (numeric.every((j) => isOnlyQuoted(j) && !isGap(first.cells[j]) && !first.cells[j].includes(',')))
    return 'yes';

  const hasCorner = first.cells[0] === '' && below(0).length === rest.length;
  const columns = numeric.filter((j) => j > 0 || !hasCorner);
  const names = columns.map((j) => first.cells[j] ?? '');
  if (names.length === 0 || !names.every(isWhole) || new Set(names).size < names.length) return 'no';
  const hasIndex = hasCorner && (!numeric.includes(0) || (rest.length > 1 && countsUp(below(0))));
  if (hasIndex || (hasCorner && names.length > 1 && countsUp(names))) return 'likely';

  const isPosition = (j: number): boolean => first.cells[j] === String(j);
  const isFromZero = columns.every(isPosition) && text.every(isPosition);
  if (isFromZero && text.length > 0) return 'likely';
  const isYear = (cell: string): boolean => /^(?:19|20)\d\d$/.test(cell);
  const areYears = names.length > 1 && names.every(isYear) && stepOf(names) !== undefined;
  if (areYears && !columns.some((j) => isYear(rest[0].cells[j] ?? '')))
    return text.includes(0) ? 'likely' : 'unclear';
  const judged = columns.slice(0, 50).map(below);
  const fractional = judged.filter(
    (cells) => cells.length > 0 && cells.every((cell) => isNumber(cell) && /[.,e]/i.test(cell)),
  );
  // Whatever wrote 2.0 or 2.50 below would not have written a bare 2 above.
  const isPadded = fractional.some((cells) => cells.some((cell) => /[.,]\d*0$|[.,]\d+e[-+]00$/i.test(cell)));
  const isAlone = names.length === 1;
  if (
    isFromZero &&
    (isAlone ? isPadded && first.cells.length === 1 : isPadded || (names.length > 2 && fractional.length > 1))
  )
    return 'likely';
  if (isAlone) return isFromZero && (fractional.length > 0 || first.cells.length > 1) ? 'unlikely' : 'no';
  if (isFromZero && fractional.length === 2) return 'unclear';
  if (fractional.length > (countsUp(names) ? 1 : 2) && rest.length > 3) return 'unclear';
  // A matrix whose rows all count up was typed as an example.
  if (!countsUp(names) || stepOf(columns.map((j) => rest[0].cells[j] ?? '')) !== undefined) return 'no';
  if (names.length > (isFromZero ? 2 : 4)) return 'unclear';
  return isFromZero || text.includes(0) ? 'unlikely' : 'no';
}

// LIBSVM and SVMlight: a label, then index:value pairs.
import type { ReadSettings, SparseContents } from '../contents.js';
import { malformed, requireRoom } from '../errors.js';
import { MAX_FIELDS } from './fields.js';
import { Growing } from './growing.js';
import { type Line, shown, type TextFile } from './lines.js';
import { isGap, plainNumber } from './numbers.js';
import { Triplets } from './triplets.js';

function tokensOf(text: string, limit: number): string[] {
  const data = text.split('#', 1)[0].trim();
  return data === '' ? [] : data.split(/\s+/, limit);
}

export function looksLikeLibsvm(sample: readonly Line[]): boolean {
  const rows = sample.map(({ text }) => tokensOf(text, 4)).filter((tokens) => tokens.length > 1);
  const isPair = (token: string): boolean => /^(?:\d+|qid):[^:;]+$/.test(token);
  // A time of day such as 12:30 may follow a date, or come before more cells.
  const isRow = ([label, ...pairs]: string[]): boolean =>
    /^(?:[-+]?[\d.,]+(?:e[-+]?\d+)?|\p{L}+|\d+:[^:]+)$/iu.test(label) &&
    pairs.every(isPair) &&
    !pairs.some((pair) => /,.*[,.]|,\D/.test(pair));
  return rows.filter(isRow).length > rows.length / 2;
}

export async function readLibsvm(file: TextFile, settings: ReadSettings): Promise<SparseContents> {
  const triplets = new Triplets(file.name);
  const labels = new Growing(Float64Array, file.name);
  let [least, greatest] = [1, 0];
  const numberOf = (cell: string): number | undefined =>
    plainNumber(settings.decimal === ',' ? cell.replace(',', '.') : cell) ??
    (cell !== '' && isGap(cell) ? Number.NaN : undefined);

  function take(text: string, line: number): void {
    const tokens = tokensOf(text, MAX_FIELDS + 1);
    if (tokens.length === 0) return;
    const fail = (k: number, message: string): Error =>
      malformed(file.name, message, { line, column: k + 1 });
    if (tokens.length > MAX_FIELDS)
      throw fail(MAX_FIELDS, `The line is over the limit of ${MAX_FIELDS} fields.`);
    const label = numberOf(tokens[0]);
    if (label === undefined)
      throw fail(0, `Expected one number as the label, but found ${shown(tokens[0])}.`);
    const start = triplets.length;
    let [previous, isSorted] = [-1, true];
    for (let k = tokens[1]?.startsWith('qid:') ? 2 : 1; k < tokens.length; k++) {
      const token = tokens[k];
      const value = /^\d+:/.test(token) ? numberOf(token.slice(token.indexOf(':') + 1)) : undefined;
      if (value === undefined)
        throw fail(
          k,
          `Expected index:value, but found ${shown(token)}.${token.includes(',') ? ' For decimal commas, give --decimal ,' : ''}`,
        );
      const index = Number.parseInt(token, 10);
      isSorted &&= index > previous;
      previous = index;
      least = Math.min(least, index);
      greatest = Math.max(greatest, index);
      triplets.add(labels.length, index, value);
    }
    labels.push(label);
    requireRoom(
      file.name,
      labels.length,
      greatest + 1 - least,
      Triplets.BYTES * triplets.length + 8 * labels.length,
      settings.maxBytes,
    );
    if (isSorted) return;
    const twice = triplets.col.array
      .slice(start, triplets.length)
      .sort()
      .find((index, k, all) => index === all[k + 1]);
    if (twice !== undefined) throw malformed(file.name, `Index ${twice} comes twice.`, { line });
  }

  await file.scan({ take });
  if (labels.length === 0) throw malformed(file.name, 'It holds no data.');
  const matrix = triplets.finish(labels.length, greatest + 1 - least);
  for (let k = 0; k < matrix.col.length; k++) matrix.col[k] -= least;
  return { ...matrix, labels: labels.finish(), ...(least === 0 && { firstIndex: 0 }) };
}

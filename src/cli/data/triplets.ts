// Lines of row id, column id and value.
import type { SparseContents } from '../../io/contents.js';
import { malformed } from '../../io/errors.js';
import type { Session } from '../session.js';
import type { Table } from './table.js';

/** The distinct ids in a column, and which of them each line has. */
export interface Ids {
  distinct: string[];
  codes: Int32Array;
}

/** A whole number has one spelling, however a program chose to print it. */
export function canonicalId(id: string): string {
  const value = /^\+?\d+([.,]\d*)?([eEdD]\+?\d+)?$/.test(id)
    ? Number(id.replace(',', '.').replace(/d/i, 'e'))
    : NaN;
  return Number.isSafeInteger(value) && !/^0\d/.test(id) ? String(value) : id.normalize('NFC');
}

export function idsOf(table: Table, column: number): Ids {
  const levels = table.textOf(column)?.levels;
  const [byEntry, byId] = [new Map<number, number>(), new Map<string, number>()];
  const codes = Int32Array.from(table.entries(column), (entry, row) => {
    const known = byEntry.get(entry);
    if (known !== undefined) return known;
    if (Number.isNaN(entry)) throw table.errorAt(row, column, 'An id is missing.');
    const id = canonicalId(levels?.[entry] ?? String(entry));
    const code = byId.get(id) ?? byId.size;
    byId.set(id, code);
    byEntry.set(entry, code);
    return code;
  });
  return { distinct: [...byId.keys()], codes };
}

/** Whole numbers keep their places, counted from `first`, unless most places would be empty. Others are sorted. */
function arranged({ distinct, codes }: Ids, first: number): { ids: string[]; places: Int32Array } {
  const areNumbers = distinct.every((id) => /^(0|[1-9]\d{0,14})$/.test(id));
  const last = areNumbers ? distinct.reduce((most, id) => Math.max(most, Number(id)), 0) : Infinity;
  const ids =
    last <= 2 * distinct.length + 10
      ? Array.from({ length: last + 1 - first }, (_, k) => String(first + k))
      : [...distinct].sort(new Intl.Collator('en', { numeric: true }).compare);
  const placeOf = new Map(ids.map((id, place) => [id, place]));
  const places = distinct.map((id) => placeOf.get(id) ?? 0);
  return { ids, places: codes.map((code) => places[code]) };
}

export const ROLE_NAMES = [
  ['row', 'i', 'user', 'userid', 'user_id'],
  ['col', 'column', 'j', 'item', 'itemid', 'item_id', 'movie', 'movieid', 'movie_id'],
  ['value', 'val', 'rating', 'score'],
];

/** The columns of the row id, the column id and, with a `count` of 3, the value: by their usual names, or in order. */
export function roles(table: Table, count: 2 | 3): number[] {
  const named = ROLE_NAMES.map((names) => table.namedOneOf(...names));
  const ids = named[0] !== undefined && named[1] !== undefined ? named.slice(0, 2) : [undefined, undefined];
  const known = [...ids, named[2]];
  const rest = table.columns.filter((j) => !known.includes(j));
  return known.slice(0, count).map((j, k) => j ?? rest.shift() ?? table.columns[k]);
}

/** Whether a table that was not called triplets has every sign of being them. */
export function looksLikeTriplets(table: Table): boolean {
  const { columns, rows } = table;
  if (columns.length < 3 || columns.length > 4) return false;
  const isIds = (j: number): boolean => {
    const entries = table.entries(j);
    return entries.every((entry) => Number.isInteger(entry) && entry >= 0) && new Set(entries).size < rows;
  };
  return isIds(columns[0]) && isIds(columns[1]) && !table.entries(columns[2]).some(Number.isNaN);
}

export function tripletsOf(
  table: Table,
  session: Session,
): { observed: SparseContents; rowIds: string[]; colIds: string[] } {
  const { file } = table;
  if (table.columns.length > 3) table.takeRowIds(false);
  if (table.columns.length < 3)
    throw malformed(file, `Triplets need 3 columns: row, column and value. It has ${table.columns.length}.`);
  const columns = roles(table, 3);
  if (table.columns.length > 3)
    session.note(
      `${file}: The values are in ${table.nameOf(columns[2])}, and the other columns past the ids are not used.`,
    );
  const [rowIds, colIds] = [idsOf(table, columns[0]), idsOf(table, columns[1])];
  const first = rowIds.distinct.includes('0') || colIds.distinct.includes('0') ? 0 : 1;
  const [byRow, byCol] = [arranged(rowIds, first), arranged(colIds, first)];
  // The first two columns are read as text, since they nearly always hold the ids.
  const spelt = columns[2] < 2 ? table.textOf(columns[2]) : undefined;
  const parsed =
    spelt && !spelt.example ? spelt.levels.map((level) => Number(level.replace(',', '.'))) : undefined;
  const data = parsed?.every(Number.isFinite)
    ? table.entries(columns[2]).map((entry) => parsed[entry] ?? NaN)
    : table.numbers([columns[2]], 'allowed').data;
  const isKnown = (_: number, e: number): boolean => !Number.isNaN(data[e]);
  const entries = {
    row: byRow.places.filter(isKnown),
    col: byCol.places.filter(isKnown),
    values: data.filter(isKnown),
  };
  return {
    observed: { rows: byRow.ids.length, cols: byCol.ids.length, ...entries },
    rowIds: byRow.ids,
    colIds: byCol.ids,
  };
}

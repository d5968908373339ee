// JSON whose long strings stay as bytes, since a model's arrays can outgrow the longest JavaScript string.
import { createHash, randomUUID } from 'node:crypto';
import { invalid, requireAtMost } from '../../input/errors.js';
import { isRecord } from '../../input/records.js';

/** A Buffer is the text of a string that needs no escapes. */
export type Json = null | boolean | number | string | Buffer | Json[] | JsonRecord;
export type JsonRecord = { [key: string]: Json };

export const LONG_STRING = 1024;
export const MAX_DEPTH = 32;
/** JSON.parse ends the process if it runs out of heap, so what it is given is counted first. */
const MAX_FIELDS = 2 ** 22;
const MAX_ITEMS = 2 ** 25;
const MAX_TEXT_BYTES = 400 * 2 ** 20;

const [QUOTE, BACKSLASH, COLON, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_RECORD, CLOSE_RECORD] =
  Buffer.from('"\\:,[]{}');

function closingQuote(bytes: Buffer, opening: number): number {
  for (let at = bytes.indexOf(QUOTE, opening + 1); at >= 0; at = bytes.indexOf(QUOTE, at + 1)) {
    let slashes = 0;
    while (bytes[at - slashes - 1] === BACKSLASH) slashes++;
    if (slashes % 2 === 0) return at;
  }
  throw invalid('It is damaged or cut short: it ends inside a string.');
}

/** Holds the text to the limits, and finds where each long string without escapes starts and ends. */
export function scan(bytes: Buffer): [number, number][] {
  const long: [number, number][] = [];
  let [depth, fields, items, rest] = [0, 0, 0, bytes.length];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      const start = at + 1;
      at = closingQuote(bytes, at);
      if (
        at - start < LONG_STRING ||
        bytes[at + 1] === COLON ||
        bytes.subarray(start, at).includes(BACKSLASH)
      )
        continue;
      long.push([start, at]);
      rest -= at - start;
    } else if (byte === OPEN_LIST || byte === OPEN_RECORD) {
      requireAtMost('The depth of nesting', ++depth, MAX_DEPTH);
      fields++;
    } else if (byte === CLOSE_LIST || byte === CLOSE_RECORD) depth--;
    else if (byte === COLON) fields++;
    else if (byte === COMMA) items++;
  }
  requireAtMost('The number of fields', fields, MAX_FIELDS);
  requireAtMost('The number of names and other items', items, MAX_ITEMS);
  requireAtMost('The number of bytes outside arrays', rest, MAX_TEXT_BYTES);
  return long;
}

function parsed(text: string): Json {
  try {
    return JSON.parse(text);
  } catch {
    throw invalid('It is damaged or cut short: it is not valid JSON.');
  }
}

export function parseJson(bytes: Buffer): Json {
  const long = scan(bytes);
  // Each long string is parsed as a mark that no file can hold, followed by its number.
  const mark = randomUUID();
  const ends = [0, ...long.map(([, end]) => end)];
  const parts = ends.map(
    (end, k) => bytes.toString('utf8', end, long[k]?.[0]) + (k < long.length ? mark + k : ''),
  );
  const restored = (value: Json): Json => {
    if (typeof value === 'string' && value.startsWith(mark))
      return bytes.subarray(...long[Number(value.slice(mark.length))]);
    if (Array.isArray(value)) return value.map(restored);
    return isRecord(value)
      ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, restored(item)]))
      : value;
  };
  return restored(parsed(parts.join('')));
}

/** With `indent`, the text for people, a field a line. Without, the canonical text: sorted keys and no blanks. */
function write(value: Json, indent: string | undefined, add: (piece: string | Buffer) => void): void {
  if (Buffer.isBuffer(value)) {
    for (const piece of ['"', value, '"']) add(piece);
    return;
  }
  const isList = Array.isArray(value);
  if (
    typeof value !== 'object' ||
    value === null ||
    (isList && value.every((item) => typeof item !== 'object'))
  ) {
    add(JSON.stringify(value));
    return;
  }
  const keys = Object.keys(value);
  const inner = indent === undefined ? undefined : `${indent} `;
  add(isList ? '[' : '{');
  for (const [k, key] of (inner === undefined && !isList ? keys.sort() : keys).entries()) {
    add(
      `${k > 0 ? ',' : ''}${inner ? `\n${inner}` : ''}${isList ? '' : `${JSON.stringify(key)}:${inner ? ' ' : ''}`}`,
    );
    write((value as JsonRecord)[key], inner, add);
  }
  add(`${inner ? `\n${indent}` : ''}${isList ? ']' : '}'}`);
}

/** Text and long strings by turns. */
export function jsonPieces(value: Json): (string | Buffer)[] {
  const pieces: (string | Buffer)[] = [];
  let text = '';
  write(value, '', (piece) => {
    if (typeof piece === 'string') text += piece;
    else {
      pieces.push(text, piece);
      text = '';
    }
  });
  return [...pieces, `${text}\n`];
}

/** Of the canonical text, so that it survives a change of layout or of line ends. */
export function checksumOf(value: Json): string {
  const hash = createHash('sha256');
  write(value, undefined, (piece) => hash.update(piece));
  return hash.digest('hex');
}

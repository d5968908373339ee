// A model's values as JSON. What JSON lacks becomes an object with a key that starts with $.
import { expected, invalid, requireAtMost } from '../../input/errors.js';
import { isRecord, readRecord } from '../../input/records.js';
import { readChoice } from '../../input/scalars.js';
import { type ArrayBudget, decodeArray, encodeArray, typeNameOf } from './arrays.js';
import { type Json, type JsonRecord, MAX_DEPTH } from './json.js';

const SPECIAL_NUMBERS = ['NaN', 'Infinity', '-Infinity', '-0'];

/** `__proto__` would change the prototype of any copy that is made by assignment. */
function requireOrdinaryKey(key: string, name: string): void {
  if (key === '__proto__' || key.startsWith('$'))
    throw invalid(`${name} may not have a field named '${key.slice(0, 40)}'.`);
}

export function encode(value: unknown, name: string, budget: ArrayBudget, depth = 0): Json {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (Object.is(value, -0)) return { $number: '-0' };
  if (typeof value === 'number') return Number.isFinite(value) ? value : { $number: String(value) };
  const type = typeNameOf(value);
  if (type) return encodeArray(value as ArrayBufferView, type, budget);
  // This also ends a cycle.
  requireAtMost('The depth of nesting', depth, MAX_DEPTH);
  if (Array.isArray(value))
    return Array.from(value, (item, k) => encode(item, `${name}[${k}]`, budget, depth + 1));
  if (!isRecord(value) || Object.prototype.toString.call(value) !== '[object Object]')
    throw expected(name, 'plain data: a number, text, a boolean, null, an array or a plain object', value);
  const record: JsonRecord = {};
  for (const [key, item] of Object.entries(value)) {
    requireOrdinaryKey(key, name);
    if (item !== undefined) record[key] = encode(item, `${name}.${key}`, budget, depth + 1);
  }
  return record;
}

export function decode(value: Json, name: string, budget: ArrayBudget): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Buffer.isBuffer(value)) return value.toString();
  if (Array.isArray(value)) return value.map((item, k) => decode(item, `${name}[${k}]`, budget));
  if ('$array' in value) return decodeArray(value, name, budget);
  if ('$number' in value)
    return Number(
      readChoice(readRecord(value, name, ['$number']).$number, `${name}.$number`, SPECIAL_NUMBERS),
    );
  const record: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(value)) {
    requireOrdinaryKey(key, name);
    record[key] = decode(item, `${name}.${key}`, budget);
  }
  return record;
}

import { expected, invalid } from './errors.js';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** An object with no keys but the `known` ones: a misspelt key would otherwise be ignored in silence. */
export function readRecord<Key extends string>(
  value: unknown,
  name: string,
  known: readonly Key[],
): Record<Key, unknown> {
  if (!isRecord(value)) throw expected(name, 'an object', value);
  for (const key of Object.keys(value)) {
    if (!known.includes(key as Key))
      throw invalid(`${name} has no field '${key}'. It takes ${known.join(', ')}.`);
  }
  return value as Record<Key, unknown>;
}

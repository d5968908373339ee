import { QuasinormError } from '../../lib/error.js';

/** A short description of a value, for a message. */
function describe(value: unknown): string {
  if (typeof value === 'string') return `'${value.length > 40 ? `${value.slice(0, 40)}…` : value}'`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  const { length } = value as { length?: unknown };
  return typeof length === 'number' ? `an array of length ${length}` : 'an object';
}

export function invalid(message: string): QuasinormError {
  return new QuasinormError('INVALID_INPUT', message);
}

/** The wording of every check: the argument, what was expected, and what came. */
export function expected(name: string, wanted: string, value: unknown): QuasinormError {
  return invalid(`${name} must be ${wanted}, but got ${describe(value)}.`);
}

export function requireAtMost(name: string, size: number, limit: number): void {
  if (size > limit)
    throw new QuasinormError('LIMIT_EXCEEDED', `${name} is ${size}, over the limit of ${limit}.`);
}

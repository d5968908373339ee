import { expect } from 'vitest';
import { type ErrorCode, QuasinormError } from '../../lib/error.js';

/** Entry by entry, to an absolute tolerance. NaN is never near. */
export function expectNear(actual: ArrayLike<number>, wanted: ArrayLike<number>, tolerance = 1e-12): void {
  expect(actual.length).toBe(wanted.length);
  const bad = Array.from(actual).findIndex((entry, i) => !(Math.abs(entry - wanted[i]) <= tolerance));
  if (bad >= 0) expect.fail(`Entry ${bad} is ${actual[bad]}, not within ${tolerance} of ${wanted[bad]}.`);
}

export function expectRefusal(call: () => unknown, words: string, code: ErrorCode = 'INVALID_INPUT'): void {
  expect(call).toThrow(QuasinormError);
  expect(call).toThrow(expect.objectContaining({ code, message: expect.stringContaining(words) }));
}

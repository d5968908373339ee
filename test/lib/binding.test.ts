import { describe, expect, it } from 'vitest';
import { addon } from '../../lib/addon.js';
import { Random } from '../../src/linalg/random.js';

const { kernels, signatures } = addon();
const ARRAYS = { b: Uint8Array, d: Float64Array, f: Float32Array, i: Int32Array };
const AWKWARD = [0, 1, -1, 0.5, 3, 1e-320, 1e300, NaN, Infinity, -Infinity];

function pick(random, choices) {
  return choices[Math.floor(random.uniform() * choices.length)];
}

/** Sizes come from a few related numbers, so that many calls get past the length checks. */
function randomArguments(random, signature) {
  const n = pick(random, [0, 1, 2, 3, 4, 8]);
  const size = () => (random.uniform() < 0.6 ? n : pick(random, [0, 1, n + 1, n * n, 2 * n * n]));
  const wild = random.uniform() < 0.3;
  const number = () => (wild ? pick(random, AWKWARD) : random.normal());
  const index = () => (wild ? pick(random, [-1, 0, n, 2 ** 31 - 1]) : Math.floor(random.uniform() * n));
  return [...signature].map((letter) => {
    if (letter === 'n') return number();
    if (letter === 'c') return wild && random.uniform() < 0.2 ? 2 ** 31 - 1 : size();
    return ARRAYS[letter].from({ length: size() }, letter === 'i' ? index : number);
  });
}

/** Each array as a view between two guards, which a stray write would change. */
function guardedView(array) {
  const whole = new array.constructor(array.length + 16).fill(77);
  whole.set(array, 8);
  const isIntact = () => [...whole.subarray(0, 8), ...whole.subarray(-8)].every((entry) => entry === 77);
  return { view: whole.subarray(8, 8 + array.length), isIntact };
}

describe.each(Object.entries(signatures))('the kernel %s', (name, signature) => {
  const refusal = expect.objectContaining({ code: 'KERNEL_ARGUMENT' });

  it('refuses a wrong type, or a wrong number of arguments', () => {
    const given = randomArguments(new Random(1), signature);
    expect(() => kernels[name](...given.slice(1))).toThrow(refusal);
    for (const [i, letter] of [...signature].entries()) {
      const wrong = [undefined, '1', [1], new Int8Array(8), ...(letter === 'c' ? [-1, 0.5, NaN] : [])];
      for (const value of wrong) expect(() => kernels[name](...given.with(i, value))).toThrow(refusal);
    }
  });

  it('returns or refuses on any lengths and values, and stays within its arrays', () => {
    const random = new Random(2);
    for (let round = 0; round < 300; round++) {
      const given = randomArguments(random, signature);
      // Under AddressSanitizer the bare arrays catch stray reads as well.
      const views = given.map((value) => (typeof value === 'number' ? { view: value } : guardedView(value)));
      for (const call of [given, views.map(({ view }) => view)]) {
        try {
          kernels[name](...call);
        } catch (error) {
          if (!/^KERNEL_(ARGUMENT|MEMORY)$/.test(error.code)) throw error;
        }
      }
      if (views.some(({ isIntact }) => isIntact?.() === false)) expect.fail(`Round ${round} wrote outside.`);
    }
  });
});

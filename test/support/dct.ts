import type { Random } from '../../src/linalg/random.js';

/** Row k of the orthonormal DCT-II, from its definition. */
export function dctRow(n: number, k: number): Float64Array {
  const amplitude = Math.sqrt((k === 0 ? 1 : 2) / n);
  return new Float64Array(n).map(
    (_, j) => amplitude * Math.cos((Math.PI * ((k * (2 * j + 1)) % (4 * n))) / (2 * n)),
  );
}

/** `count` distinct numbers below n, in random order. */
export function drawDistinct(random: Random, n: number, count: number): number[] {
  const drawn = new Set<number>();
  while (drawn.size < count) drawn.add(Math.floor(random.uniform() * n));
  return [...drawn];
}

export function dot(x: ArrayLike<number>, y: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

// Seeded random problems.
import { Random } from '../../src/linalg/random.js';

export { Random };

export function gaussianMatrix(random, rows, cols, scale = 1) {
  return { rows, cols, data: random.normals(rows * cols).map((entry) => entry * scale) };
}

/** `count` different whole numbers under `size`. */
export function sample(random, size, count) {
  const chosen = new Set<number>();
  while (chosen.size < count) chosen.add(Math.floor(random.uniform() * size));
  return [...chosen];
}

export function sparseVector(random, size, count) {
  const x = new Float64Array(size);
  for (const i of sample(random, size, count)) x[i] = random.normal();
  return x;
}

export function multiply({ rows, cols, data }, x) {
  const out = new Float64Array(rows);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) out[i] += data[i * cols + j] * x[j];
  return out;
}

export function norm(x) {
  let sum = 0;
  for (const entry of x) sum += entry * entry;
  return Math.sqrt(sum);
}

export function distance(x, y) {
  return norm(Float64Array.from(x, (entry: number, i) => entry - y[i]));
}

export function relativeError(x, truth) {
  return distance(x, truth) / norm(truth);
}

/** b = Ax + noise for a Gaussian A and x with `count` non-zeros; `epsilon` is the noise's norm. */
export function sensingInstance(seed, rows, cols, count, sigma = 0) {
  const random = new Random(seed);
  const A = gaussianMatrix(random, rows, cols, 1 / Math.sqrt(rows));
  const x = sparseVector(random, cols, count);
  const noise = random.normals(rows).map((entry) => entry * sigma);
  return { A, x, b: multiply(A, x).map((entry, i) => entry + noise[i]), epsilon: norm(noise) };
}

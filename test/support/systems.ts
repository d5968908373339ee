// Linear systems by their definitions, as a reference for identification.
import { Random } from '../../src/linalg/random.js';
import { dot, table } from './naive.js';

/** The response, from rest, of the transfer function numerator/denominator in powers of the delay. */
export function filter(
  numerator: ArrayLike<number>,
  denominator: number[],
  input: ArrayLike<number>,
): Float64Array {
  const output = new Float64Array(input.length);
  for (let t = 0; t < input.length; t++) {
    for (let j = 0; j < numerator.length && j <= t; j++) output[t] += numerator[j] * input[t - j];
    for (let j = 1; j < denominator.length && j <= t; j++) output[t] -= denominator[j] * output[t - j];
  }
  return output;
}

export function polynomialProduct(...factors: number[][]): number[] {
  return factors.reduce((a, b) => Array.from(filter(a, [1], [...b, ...a.slice(1).fill(0)])));
}

/** The denominator with poles radius·exp(±i·angle). */
export const resonance = (radius: number, angle: number) => [1, -2 * radius * Math.cos(angle), radius ** 2];

export const FOURTH_ORDER = {
  numerator: [0.3, 1, -0.5, 0.2, 0.7],
  denominator: polynomialProduct(resonance(0.8, 0.5), resonance(0.7, 1.7)),
};

/** A record whose first `skip` samples are lost. `noise` is a share of the output's RMS; `colour` filters the input. */
export function experiment({
  numerator = FOURTH_ORDER.numerator,
  denominator = FOURTH_ORDER.denominator,
  samples = 120,
  noise = 0,
  skip = 0,
  colour = [1],
  seed = 1,
} = {}) {
  const random = new Random(seed);
  const input = filter([1], colour, random.normals(samples + skip));
  const clean = filter(numerator, denominator, input).slice(skip);
  const errors = random
    .normals(samples)
    .map((value) => value * noise * Math.sqrt(dot(clean, clean) / samples));
  const record = { input: input.slice(skip), output: clean.map((value, t) => value + errors[t]) };
  return { record, clean, noiseNorm: Math.hypot(...errors) };
}

export function misfit({ input, output, atRest = false }, taps: Float64Array): number {
  const errors = filter(taps, [1], input).map((value, t) => value - output[t]);
  return Math.hypot(...errors.subarray(atRest ? 0 : taps.length - 1));
}

/** The singular values of the Hankel matrix of taps 1, 2, …, by rotating pairs of rows until all are orthogonal. */
export function hankelValues(taps: ArrayLike<number>): number[] {
  const count = (taps.length - 1) >> 1;
  const rows = table(count, taps.length - count, (i, j) => taps[1 + i + j]);
  for (let sweep = 0; sweep < 12; sweep++) {
    for (let i = 0; i < count; i++) {
      for (let j = i + 1; j < count; j++) {
        const [x, y] = [rows[i], rows[j]];
        const angle = Math.atan2(2 * dot(x, y), dot(x, x) - dot(y, y)) / 2;
        const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
        rows[i] = x.map((value, k) => cosine * value + sine * y[k]);
        rows[j] = y.map((value, k) => cosine * value - sine * x[k]);
      }
    }
  }
  return rows.map((row) => Math.hypot(...row)).sort((a, b) => b - a);
}

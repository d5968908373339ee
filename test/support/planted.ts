// Seeded low-rank problems, and results read by the definition.
import { expect } from 'vitest';
import { expectNear } from './checks.js';
import { gaussianMatrix, multiply, norm, Random, relativeError } from './instances.js';
import * as naive from './naive.js';

/** A sum of `rank` Gaussian outer products, each `decay` times the last. */
export function plantedMatrix(random, rows, cols, rank, decay = 1) {
  const left = naive.table(rows, rank, (_, k) => random.normal() * decay ** k);
  return naive.flat(naive.multiply(left, naive.gaussian(random, rank, cols)));
}

/** Gaussian measurements of a planted matrix; `epsilon` is the noise's norm. */
export function measuredMatrix(seed, { rows, cols, rank, count, sigma = 0, decay = 1 }) {
  const random = new Random(seed);
  const truth = plantedMatrix(random, rows, cols, rank, decay);
  const A = gaussianMatrix(random, count, rows * cols, 1 / Math.sqrt(count));
  const noise = random.normals(count).map((entry) => sigma * entry);
  const b = multiply(A, truth).map((entry, i) => entry + noise[i]);
  return { truth, problem: { rows, cols, A, b, epsilon: norm(noise) } };
}

export function entriesOf({ U, singularValues, V }) {
  const row = (factor, i) => factor.data.subarray(i * factor.cols, (i + 1) * factor.cols);
  const stretched = (i) => row(U, i).map((entry, k) => entry * singularValues[k]);
  return naive.flat(naive.table(U.rows, V.rows, (i, j) => naive.dot(stretched(i), row(V, j))));
}

export const errorOf = (result, truth) => relativeError(entriesOf(result), truth);

export function expectOrthonormal({ rows, cols, data }) {
  if (cols === 0) return;
  const Q = naive.unflat(data, rows, cols);
  expectNear(naive.flat(naive.multiply(naive.transpose(Q), Q)), naive.flat(naive.identity(cols)), 1e-11);
}

/** What `converged` promises of the factors and the objective. */
export function expectConverged(result, p = 0.5) {
  const values = [...result.singularValues];
  expect(result.status).toBe('converged');
  expect(result.violation).toBeLessThanOrEqual(1e-6);
  expect(values.filter((value) => value > 0)).toHaveLength(result.rank);
  expect(values).toEqual([...values].sort((a, b) => b - a));
  expectOrthonormal(result.U);
  expectOrthonormal(result.V);
  const objective = values.reduce((sum, value) => sum + value ** p, 0);
  expect(Math.abs(result.objective - objective)).toBeLessThanOrEqual(1e-12 * objective);
}

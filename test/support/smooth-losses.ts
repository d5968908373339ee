// Losses, the prox and the paper's APG by their definitions, as references for the gradient solvers.
import { apply, dot, minus, type Table, transpose } from './naive.js';

export function squaredLoss(A: Table, b: ArrayLike<number>, lipschitz?: number) {
  const columns = transpose(A);
  const evaluate = (x, gradient) => {
    const residual = minus(apply(A, x), b);
    gradient.set(apply(columns, residual));
    return dot(residual, residual) / 2;
  };
  return { size: columns.length, evaluate, lipschitz };
}

export function logisticLoss(A: Table, signs: ArrayLike<number>) {
  const columns = transpose(A);
  const evaluate = (x, gradient) => {
    const margins = apply(A, x).map((score, i) => signs[i] * score);
    const slopes = margins.map((margin, i) => -signs[i] / (1 + Math.exp(margin)));
    gradient.set(apply(columns, slopes));
    return margins.reduce((sum, margin) => sum + Math.log1p(Math.exp(-margin)), 0);
  };
  return { size: columns.length, evaluate };
}

export function gradientOf(loss, x): Float64Array {
  const gradient = new Float64Array(loss.size);
  loss.evaluate(x, gradient);
  return gradient;
}

export function objectiveOf(loss, x, lambda: number, p: number, weights?: ArrayLike<number>): number {
  const terms = Array.from(x, (entry: number, j) => (weights?.[j] ?? 1) * Math.abs(entry) ** p);
  return loss.evaluate(x, new Float64Array(loss.size)) + lambda * terms.reduce((sum, term) => sum + term, 0);
}

/** The largest stationary point, by fixed-point iteration from |v|, if it beats zero. */
export function naiveProx(v: number, weight: number, p: number): number {
  let x = Math.abs(v);
  for (let round = 0; round < 60 && x > 0; round++) x = Math.abs(v) - weight * p * x ** (p - 1);
  return x > 0 && weight * x ** p + (x - Math.abs(v)) ** 2 / 2 < v ** 2 / 2 ? Math.sign(v) * x : 0;
}

export function proxGradientStep(loss, x, lambda, p, step, weights?: ArrayLike<number>): number[] {
  return Array.from(gradientOf(loss, x), (slope, j) =>
    naiveProx(x[j] - step * slope, step * lambda * (weights?.[j] ?? 1), p),
  );
}

/** x¹ = `start` and the next `count` iterates, with the number of extrapolations that were refused. */
export function naiveApg(loss, start, { lambda, p, step, memory, count }) {
  const iterates: number[][] = [Array.from(start)];
  const objective = (x) => objectiveOf(loss, x, lambda, p);
  let refused = 0;
  for (let k = 1; k <= count; k++) {
    const [x, before] = [iterates[k - 1], iterates[Math.max(k - 2, 0)]];
    const y = x.map((entry, j) => entry + ((k - 1) / (k + 2)) * (entry - before[j]));
    const isTaken = p === 1 || objective(y) <= Math.max(...iterates.slice(-memory - 1).map(objective));
    if (!isTaken) refused++;
    iterates.push(proxGradientStep(loss, isTaken ? y : x, lambda, p, step));
  }
  return { iterates, refused };
}

/** The largest breach of the lasso's optimality conditions, relative to λ. */
export function lassoBreach(gradient, x, lambda: number, weights?: ArrayLike<number>): number {
  const breaches = Array.from(gradient, (slope: number, j) => {
    const bound = lambda * (weights?.[j] ?? 1);
    return x[j] === 0 ? Math.abs(slope) - bound : Math.abs(slope + bound * Math.sign(x[j]));
  });
  return Math.max(...breaches) / lambda;
}

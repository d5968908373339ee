import { kernels } from '../../../lib/addon.js';
import { thinSvd } from '../../linalg/svd.js';
import { filled } from '../../linalg/vectors.js';
import { shrunkValues } from '../schatten/spectral-prox.js';
import { weightOfDeadZone } from '../schedule.js';
import type { TapSpace } from './tap-space.js';

/** λ·Σ σᵢᵖ on matrices of rank up to `maxRank`, with λ given by the dead zone of its prox. */
export interface SpectralPenalty {
  p: number;
  deadZone: number;
  maxRank: number;
}

/**
 * The Moreau envelope min over X of penalty(X) + ½‖X − M‖², at M = Hankel(z) + multiplier, with its
 * derivatives in z. The minimiser is X = U·diag(ratios)·UᵀM, for the left singular vectors U of M.
 */
export class Envelope {
  value = 0;
  /** The non-zero singular values of X. */
  kept: Float64Array = new Float64Array(0);
  /** M − X, the gradient in M. */
  readonly remainder: Float64Array;
  /** Whether to use the SVD. The Gram matrix is quicker, but blurs values under 1e-8 of the largest. */
  precise = false;
  private ratios: Float64Array = new Float64Array(0);
  private p = 1;
  private readonly values: Float64Array;
  private readonly taps: Float64Array;
  /** Uᵀ, and UᵀM. */
  private readonly left: Float64Array;
  private readonly right: Float64Array;
  private readonly scratch: Float64Array;
  private readonly couplings: Float64Array;
  private readonly halfRotated: Float64Array;

  constructor(private readonly space: TapSpace) {
    const { rows, cols, size } = space;
    [this.remainder, this.right, this.scratch] = Array.from(
      { length: 3 },
      () => new Float64Array(rows * cols),
    );
    [this.left, this.couplings] = Array.from({ length: 2 }, () => new Float64Array(rows * rows));
    this.values = new Float64Array(rows);
    this.taps = new Float64Array(size);
    this.halfRotated = new Float64Array(size * size);
  }

  evaluate(z: Float64Array, multiplier: Float64Array, { p, deadZone, maxRank }: SpectralPenalty): void {
    const { remainder, values, left, right, scratch } = this;
    const { rows, cols, basis } = this.space;
    kernels.denseApply(basis, z, this.taps);
    kernels.hankelAdd(this.taps, rows, multiplier, remainder);
    this.decompose(remainder);

    const shrunk = (deadZone > 0 ? shrunkValues(values, deadZone, p) : values.slice()).fill(0, maxRank);
    const rank = shrunk.includes(0) ? shrunk.indexOf(0) : rows;
    this.kept = shrunk.fill(0, rank).subarray(0, rank);
    this.ratios = this.kept.map((value, i) => value / values[i]);
    this.p = p;
    const penalty = weightOfDeadZone(deadZone, p) * kernels.penalty(this.kept, filled(rank, 1), p);
    this.value = penalty + 0.5 * kernels.distance(values, shrunk) ** 2;

    scratch.set(right);
    kernels.denseScale(
      scratch,
      shrunk.map((value, i) => (i < rank ? 1 - value / values[i] : 1)),
      filled(cols, 1),
    );
    kernels.denseProduct(left, 1, scratch, 0, rows, rows, cols, remainder);
  }

  /**
   * I − dX/dM, restricted to Hankel matrices. With q the ratios, dX/dM couples singular vectors a and b
   * by the divided difference (qₐ − qᵦ)/(σₐ² − σᵦ²). If `flat`, it is made positive semidefinite, as in
   * Gauss–Newton: the values dropped count as zero, and the penalty's concavity is left out.
   */
  hessian(out: Float64Array, flat: boolean): void {
    const { values, ratios, kept, couplings, halfRotated, p } = this;
    const { rows, cols, size, basis } = this.space;
    for (let a = 0; a < ratios.length; a++) {
      const square = values[a] ** 2;
      const proxSlope = flat ? 1 : 1 / (1 - ((1 - p) * (values[a] - kept[a])) / kept[a]);
      const derivative = (proxSlope - ratios[a]) / (2 * square);
      couplings[a * rows + a] = derivative / 2;
      for (let b = a + 1; b < rows; b++) {
        const [apart, close] = [square - values[b] ** 2, 1e-6 * square];
        let coupling = ratios[a] / Math.max(flat ? square : apart, close * ratios[a]);
        if (b < ratios.length) {
          coupling = apart > close ? (ratios[a] - ratios[b]) / apart : derivative;
          const convexUpTo = 1 / (values[b] ** 2 / (1 - ratios[a]) + square / (1 - ratios[b]));
          if (flat) coupling = Math.min(coupling, convexUpTo);
        }
        couplings[a * rows + b] = coupling;
      }
    }
    this.scratch.set(this.right);
    if (flat) this.scratch.fill(0, ratios.length * cols);
    kernels.hankelCurvature(this.left, this.scratch, rows, cols, ratios, couplings, out);
    kernels.denseProduct(out, 0, basis, 0, size, size, size, halfRotated);
    kernels.denseProduct(basis, 1, halfRotated, 0, size, size, size, out);
    kernels.scale(-1, out, out);
    kernels.shiftDiagonal(out, 1, filled(size, 1));
  }

  private decompose(matrix: Float64Array): void {
    const { values, left, right, scratch } = this;
    const { rows, cols } = this.space;
    if (!this.precise) kernels.denseRowGram(matrix, rows, cols, scratch);
    if (this.precise || !kernels.symmetricEigen(scratch, values, left))
      kernels.denseTranspose(thinSvd(matrix, rows, cols).u, rows, rows, left);
    kernels.denseProduct(left, 0, matrix, 0, rows, rows, cols, right);
    kernels.denseRowNorms(right, cols, values);
  }
}

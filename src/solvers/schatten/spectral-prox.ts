import { kernels } from '../../../lib/addon.js';
import { expanded, type LowRank, truncated, zeroMatrix } from '../../linalg/low-rank.js';
import { thinSvd } from '../../linalg/svd.js';

const UNIFORM = new Float64Array(0);

/** The scalar prox on each singular value. */
export function shrunkValues(values: Float64Array, deadZone: number, p: number): Float64Array {
  const shrunk = new Float64Array(values.length);
  kernels.shrink(values, UNIFORM, deadZone, p, shrunk);
  return shrunk;
}

/** The prox of Σ σᵢᵖ on a dense matrix. */
export class SpectralProx {
  /** The factors of the last result. */
  latest: LowRank;

  constructor(
    readonly rows: number,
    readonly cols: number,
    readonly p: number,
  ) {
    this.latest = zeroMatrix(rows, cols);
  }

  shrink(v: Float64Array, deadZone: number, out: Float64Array): void {
    const { rows, cols, p } = this;
    const factors = thinSvd(v, rows, cols);
    this.latest = truncated(rows, cols, factors, shrunkValues(factors.values, deadZone, p));
    expanded(this.latest, out);
  }
}

import { DctPlan, dctCost } from './dct-plan.js';
import { FreeOperator } from './free.js';
import { filled } from './vectors.js';

/** A squared column norm under this share of the mean is the rounding of a zero. */
const NEGLIGIBLE = 1e-13;

/** Distinct rows of the orthonormal DCT-II. Its norms are exact. */
export class DctOperator extends FreeOperator {
  readonly hasOrthonormalRows = true;
  private readonly amplitudes: Float64Array;
  private readonly ones: Float64Array;
  private readonly planned: () => DctPlan;

  constructor(
    n: number,
    private readonly frequencies: Int32Array,
  ) {
    const rows = frequencies.length;
    const amplitudes = filled(rows, Math.sqrt(2 / n));
    if (frequencies.includes(0)) amplitudes[frequencies.indexOf(0)] = Math.sqrt(1 / n);
    // Built on first use: an operator is sometimes read only for its shape.
    let plan: DctPlan | undefined;
    const planned = (): DctPlan => {
      plan ??= new DctPlan(n, frequencies, amplitudes);
      return plan;
    };
    super(
      rows,
      n,
      (x, out) => planned().apply(x, out),
      (y, out) => planned().applyTranspose(y, out),
      dctCost(n, rows),
    );
    this.amplitudes = amplitudes;
    this.ones = filled(rows, 1);
    this.planned = planned;
  }

  override selectColumns(columns: Int32Array): FreeOperator {
    return new FreeOperator(this.rows, columns.length, ...this.planned().restrictedTo(columns), this.cost);
  }

  override column(index: number, out: Float64Array): void {
    const { frequencies, amplitudes, cols } = this;
    for (let i = 0; i < frequencies.length; i++)
      out[i] =
        amplitudes[i] * Math.cos((Math.PI * ((frequencies[i] * (2 * index + 1)) % (4 * cols))) / (2 * cols));
  }

  override rowNorms(): Float64Array {
    return this.ones;
  }

  /** cos² a = (1 + cos 2a)/2, so the squares are one transform at twice the frequencies, reflected about n. */
  override columnNorms(rowScale: Float64Array): Float64Array {
    const { frequencies, amplitudes, cols: n } = this;
    const unit = rowScale.reduce((most, scale) => Math.max(most, Math.abs(scale)), 0) || 1;
    const halves = amplitudes.map((amplitude, i) => (amplitude * (rowScale[i] / unit)) ** 2 / 2);
    const mean = halves.reduce((sum, half) => sum + half, 0);
    const doubled = frequencies.map((k) => Math.min(2 * k, 2 * (n - k)) % n);
    const signs = halves.map((_, i) => Math.sign(n - 2 * frequencies[i]));
    const norms = new Float64Array(n);
    new DctPlan(n, doubled, signs).applyTranspose(halves, norms);
    for (let j = 0; j < n; j++) {
      const square = mean + norms[j];
      norms[j] = square > NEGLIGIBLE * mean ? unit * Math.sqrt(square) : 0;
    }
    return norms;
  }
}

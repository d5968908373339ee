import { kernels } from '../../../../lib/addon.js';
import { deadZoneOfWeight } from '../../schedule.js';
import type { ColumnSet } from './column-set.js';
import type { Design } from './design.js';
import type { RowLoss } from './row-loss.js';
import { picked, zeroIndices, zeros } from './scratch.js';

const NONE = new Int32Array(0);

/** Coefficients on some columns, an intercept, and the loss there. It does not depend on λ or p. */
export class Point {
  readonly loss: number;
  /** Minus the loss's slope in each row. */
  readonly s: Float64Array;
  readonly support: Int32Array;
  readonly x: Float64Array;
  /** Where large coefficients cancel, a coordinate's move understates the distance left by about this factor. */
  readonly stiffness: number;
  private cachedSlopes: Float64Array | undefined;
  private readonly design: Design;

  constructor(
    columns: ColumnSet,
    rowLoss: RowLoss,
    x: Float64Array,
    readonly intercept: number,
  ) {
    this.design = columns.design;
    const count = kernels.countNonZeros(x);
    [this.support, this.x] = [zeroIndices(count), zeros(count)];
    for (let k = 0, next = 0; next < count; k++) {
      if (x[k] === 0) continue;
      this.support[next] = columns.members[k];
      this.x[next++] = x[k];
    }
    const values = columns.add(x, zeros(this.design.rows));
    const cancellation = kernels.norm(this.x) / kernels.norm(values);
    this.stiffness = cancellation > 3 ? Math.min((cancellation / 3) ** 2, 1e9) : 1;
    if (intercept !== 0) kernels.combine(1, values, intercept, this.design.ones, values);
    ({ loss: this.loss, s: this.s } = rowLoss.evaluate(values));
  }

  /** Minus the loss's slope in every column. This pass over the whole design is the costly one. */
  get slopes(): Float64Array {
    this.cachedSlopes ??= this.design.slopes(this.s);
    return this.cachedSlopes;
  }
}

/** Σ wⱼ|xⱼ|ᵖ on a design's scaled columns. */
export class ColumnPenalty {
  /** Infinite for a column that can explain nothing. */
  readonly weights: Float64Array;
  /** Each column's dead zone, relative to that of weight 1. */
  readonly zones: Float64Array;
  private readonly chosen: Int32Array;
  private readonly ratios: Float64Array;

  /** The user's penalty is Σ userWeights·|x/scales|ᵖ, up to a factor that goes into λ. */
  constructor(
    readonly p: number,
    private readonly userWeights: Float64Array,
    private readonly scales: Float64Array,
  ) {
    const size = scales.length;
    [this.weights, this.zones, this.ratios] = [0, 1, 2].map(() => new Float64Array(size));
    this.chosen = zeroIndices(size);
    for (let j = 0; j < size; j++) {
      const logWeight = scales[j] > 0 ? Math.log(userWeights[j]) - p * Math.log(scales[j]) : Infinity;
      this.weights[j] = Math.exp(logWeight);
      this.zones[j] = Math.exp(logWeight / (2 - p));
    }
  }

  /** The penalty with another exponent that treats each column's size alike. */
  withExponent(p: number): ColumnPenalty {
    return new ColumnPenalty(
      p,
      this.userWeights.map((weight) => weight ** (p / this.p)),
      this.scales,
    );
  }

  value({ support, x }: Point): number {
    return kernels.penalty(x, picked(this.weights, support), this.p);
  }

  /** The slope over its zone at which a column of this curvature leaves zero. */
  threshold(lambda: number, curvature: number): number {
    return curvature * deadZoneOfWeight(lambda / curvature, this.p);
  }

  /** The columns whose slope over their zone is above `level`, and those ratios. Valid until the next call. */
  screen(
    slopes: Float64Array,
    level: number,
    except: Int32Array = NONE,
  ): { columns: Int32Array; ratios: Float64Array } {
    const kept = picked(slopes, except);
    for (let k = 0; k < except.length; k++) slopes[except[k]] = 0;
    const count = kernels.coordinateScreen(slopes, this.zones, level, this.chosen, this.ratios);
    kernels.scatter(kept, except, slopes);
    return { columns: this.chosen.subarray(0, count), ratios: this.ratios.subarray(0, count) };
  }
}

import { kernels } from '../../../../lib/addon.js';
import { Random } from '../../../linalg/random.js';
import { quotient } from '../../../linalg/vectors.js';
import type { Penalty } from '../../penalty.js';
import type { Annealer, ConvexAnswer, Model, SparseProblem, VectorDriver } from '../model.js';
import type { ScaledRegion } from './scaled-region.js';

const MAX_ROUNDS = 30;

/**
 * Any region, given a solver for weighted ℓ1 on it. The penalty lies under its tangent, so minimising the
 * tangent again and again descends to a local minimum, and every point on the way is feasible.
 */
export abstract class ReweightingModel implements Model {
  readonly penalty: Penalty;
  readonly seeksExactFit: boolean = false;
  /** The most non-zeros that a vertex needs. */
  protected readonly freedom: number;
  private readonly random: Random;

  constructor(
    protected readonly region: ScaledRegion,
    private readonly problem: SparseProblem,
    protected readonly driver: VectorDriver,
  ) {
    this.penalty = region.penalty;
    this.freedom = Math.min(region.K.rows, region.K.cols);
    this.random = new Random(driver.settings.seed + 1);
  }

  /** min Σ weightsᵢ|xᵢ|. An infinite weight holds its entry at zero. */
  protected abstract minimise(
    weights: Float64Array,
    start: Float64Array | undefined,
    isFinal: boolean,
  ): ConvexAnswer;

  abstract annealer(convex: Float64Array): Annealer | undefined;

  solveConvex(start: Float64Array | undefined): ConvexAnswer {
    return this.minimise(this.penalty.l1Weights, start, true);
  }

  polish(from: Float64Array): Float64Array | undefined {
    const { penalty } = this;
    let { x, status } = this.minimise(this.openWeights(from), from, false);
    if (status === 'infeasible') return undefined;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const next = this.minimise(this.tangent(x), x, false);
      if (next.status !== 'optimal') break;
      const gain = 1 - penalty.value(next.x) / penalty.value(x);
      x = next.x;
      if (this.isFeasible(x)) this.driver.offer(penalty.toUser(x));
      if (!(gain > this.driver.settings.tolerance)) break;
    }
    if (!this.isFeasible(x)) ({ x } = this.minimise(this.tangent(x), x, true));
    return x;
  }

  isCertain(_x: Float64Array): boolean {
    return false;
  }

  isPlausible(_x: Float64Array): boolean {
    return true;
  }

  protected violation(x: Float64Array): number {
    return this.problem.violation(this.penalty.toUser(x));
  }

  protected isFeasible(x: Float64Array): boolean {
    return this.violation(x) <= this.driver.settings.tolerance;
  }

  protected nudged(x: Float64Array): Float64Array {
    const { problem, penalty } = this;
    return problem.nudge ? quotient(problem.nudge(penalty.toUser(x)), penalty.scale) : x;
  }

  protected tick(point: () => Float64Array): void {
    this.driver.tick(() => this.penalty.toUser(point()));
  }

  /** The tangent at x, which is vertical where x is zero. */
  protected tangent(x: Float64Array): Float64Array {
    const { weights, p } = this.penalty;
    const slopes = new Float64Array(x.length);
    kernels.tangentWeights(x, weights, p, 1e-12 * kernels.maxAbs(x) || 1, slopes);
    return slopes.map((slope, j) => (x[j] === 0 && slope > 0 ? Infinity : slope));
  }

  /**
   * A tangent that zeros can leave, at a price, so that a support too small to be feasible can grow. The
   * jitter breaks ties, such as between equal columns, which a convex solver would share out evenly.
   */
  protected openWeights(x: Float64Array): Float64Array {
    const { weights, p } = this.penalty;
    const magnitudes = x
      .filter((entry, j) => entry !== 0 && weights[j] > 0)
      .map(Math.abs)
      .sort();
    const slopes = new Float64Array(x.length);
    kernels.tangentWeights(x, weights, p, 0.05 * (magnitudes[magnitudes.length >> 1] ?? 1), slopes);
    return slopes.map((slope) => slope * (1 + 0.01 * this.random.uniform()));
  }
}

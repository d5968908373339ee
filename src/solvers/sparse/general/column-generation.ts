import { kernels } from '../../../../lib/addon.js';
import { gathered, indicesWhere, largest, scattered, transposeImage } from '../../../linalg/vectors.js';
import { InteriorPoint } from '../../conic/interior-point.js';
import { ConicProgram } from '../../conic/program.js';
import type { ConvexStatus } from '../../douglas-rachford.js';
import { selectBounds } from '../../penalty.js';
import type { ScaledRegion } from './scaled-region.js';

/** Each step factorises a dense matrix of this order; past it, a first-order method is the better one. */
const MAX_COLUMNS = 2500;
/** Up to this many columns, one solve on all of them is quicker than several on a few. */
const FEW_COLUMNS = 100;
/** Columns are priced first at this accuracy, since a solve that is missing some is not worth finishing. */
const ROUGH = 1e-2;

export interface WorkingAnswer {
  x: Float64Array;
  /** x with the entries that the duals show to be zero, or at a bound, put exactly there. */
  sparse: Float64Array;
  status: ConvexStatus;
}

/** Weighted ℓ1 over a region, on a working set of columns that grows until the duals price out the rest. */
export class ColumnGeneration {
  /** −Kᵀy for the last duals y. At the optimum it is at most the weight, and equal to it on the support. */
  pulls: Float64Array;

  /** With `minimisesBudgets`, what the budget parts add up is the objective, and has no bound. */
  constructor(
    private readonly region: ScaledRegion,
    private readonly onStep: (point: () => Float64Array) => void,
    private readonly minimisesBudgets = false,
  ) {
    this.pulls = new Float64Array(region.K.cols);
  }

  solve(weights: Float64Array, start: Float64Array | undefined, tolerance: number): WorkingAnswer {
    const { K, parts, penalty } = this.region;
    const origin = penalty.origin();
    const isFew = weights.filter(Number.isFinite).length <= FEW_COLUMNS;
    const isPermanent = (j: number): boolean =>
      origin[j] !== 0 || (weights[j] === 0 && (isFew || !this.minimisesBudgets));
    // The unpenalised columns go first, alone: if they are enough, the objective is zero and exactly so.
    let columns = indicesWhere(
      K.cols,
      (j) => isPermanent(j) || (start !== undefined && start[j] !== 0 && weights[j] < Infinity),
    );
    let x = origin;
    for (let round = 0; columns.length <= MAX_COLUMNS; round++) {
      const chosen = columns;
      const program = new ConicProgram(
        K.selectColumns(chosen),
        parts,
        gathered(weights, chosen),
        selectBounds(penalty, chosen),
        this.minimisesBudgets,
      );
      const method = new InteriorPoint(program);
      const point = (): Float64Array =>
        penalty.clamp(scattered(method.solution().subarray(0, chosen.length), chosen, K.cols));
      for (const accuracy of [ROUGH, 1e-3 * tolerance]) {
        const outcome = method.advance(accuracy, () => this.onStep(point));
        const status = outcome === 'stalled' && method.error <= 0.5 * tolerance ? 'optimal' : outcome;
        x = point();
        this.pulls = transposeImage(K, program.rowPulls(method.duals(status)));
        const entering = this.entering(chosen, weights, status, 0.1 * tolerance, isFew);
        if (entering.size === 0 && accuracy === ROUGH) continue;
        if (entering.size === 0)
          return { x, sparse: status === 'optimal' ? this.snapped(x, weights) : x, status };
        // Only early rounds shed columns, so the set cannot cycle.
        const sheds = status === 'optimal' && round < 12 && !isFew;
        const kept = new Set(
          chosen.filter((j) => !sheds || isPermanent(j) || Math.abs(this.pulls[j]) >= 0.6 * weights[j]),
        );
        columns = indicesWhere(K.cols, (j) => kept.has(j) || entering.has(j));
        break;
      }
    }
    return { x, sparse: x, status: 'stalled' };
  }

  /** The columns that would lower the objective or, when the duals prove infeasibility, break the proof. */
  private entering(
    columns: Int32Array,
    weights: Float64Array,
    status: ConvexStatus,
    tolerance: number,
    takesAll: boolean,
  ): Set<number> {
    const { lower, upper } = this.region.penalty;
    const noise = 1e-9 * kernels.maxAbs(this.pulls) + (this.minimisesBudgets ? 1e-8 : 0);
    const scores = this.pulls.map((pull, j) => {
      const weight = weights[j];
      if (weight === Infinity) return 0;
      if (takesAll && status !== 'optimal') return 1;
      const isBlocked = pull > 0 ? upper[j] <= 0 : lower[j] >= 0;
      const needed = status === 'infeasible' ? 0 : (1 + tolerance) * weight;
      return isBlocked || Math.abs(pull) <= needed + noise ? 0 : Math.abs(pull) / (weight || 1);
    });
    for (const j of columns) scores[j] = 0;
    return new Set(largest(scores, Math.max(FEW_COLUMNS, columns.length >> 1)));
  }

  /** Of an entry's distance to a kink and the slack of its dual, the smaller is the one that tends to zero. */
  private snapped(x: Float64Array, weights: Float64Array): Float64Array {
    const { lower, upper } = this.region.penalty;
    const size = Math.max(kernels.maxAbs(x), 1);
    return x.map((entry, j) => {
      const slack = weights[j] > 0 ? 1 - (Math.sign(entry) * this.pulls[j]) / weights[j] : 0;
      const isZero = Math.abs(entry) <= size * Math.min(Math.max(slack, 1e-11), 1e-4);
      if (isZero && lower[j] <= 0 && upper[j] >= 0) return 0;
      if (entry - lower[j] <= 1e-9 * Math.abs(entry)) return lower[j];
      return upper[j] - entry <= 1e-9 * Math.abs(entry) ? upper[j] : entry;
    });
  }
}

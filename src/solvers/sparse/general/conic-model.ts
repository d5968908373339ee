import { kernels } from '../../../../lib/addon.js';
import { gathered, indicesWhere, largest, scattered } from '../../../linalg/vectors.js';
import type { Annealer, ConvexAnswer } from '../model.js';
import { ColumnGeneration } from './column-generation.js';
import { liftRegion } from './lifting.js';
import { ReweightingModel } from './reweighting-model.js';
import { type ScaledRegion, selectColumns } from './scaled-region.js';
import { SplitAnnealer } from './split-annealer.js';

/** Whether the interior-point method can see into every part, and is the better choice. */
export function suitsConicModel({ K, parts, isDirect }: ScaledRegion): boolean {
  return (
    K.storage !== 'free' && parts.every(({ form }) => form.kind !== 'opaque') && !(isDirect && K.cols > 300)
  );
}

/** Built-in sets behind explicit matrices, solved to high accuracy on a working set of columns. */
export class ConicModel extends ReweightingModel {
  private readonly solver = new ColumnGeneration(this.region, (point) => this.tick(point));
  /** How near each column came to entering the ℓ1 solution. */
  private promise: Float64Array | undefined;

  override solveConvex(start: Float64Array | undefined): ConvexAnswer {
    const answer = super.solveConvex(start);
    this.rankColumns(answer.x);
    return answer;
  }

  sketchConvex(start: Float64Array | undefined): Float64Array | undefined {
    if (this.isPolishCheap) return undefined;
    const { sparse, status } = this.solver.sketch(this.penalty.l1Weights, start);
    this.rankColumns(sparse);
    return status === 'optimal' ? sparse : undefined;
  }

  private rankColumns(convex: Float64Array): void {
    const { l1Weights } = this.penalty;
    this.promise = this.solver.pulls.map((pull, j) =>
      convex[j] !== 0 || l1Weights[j] === 0 ? Infinity : pull / l1Weights[j],
    );
  }

  /** Anneals on the columns of the ℓ1 solution and as many of its runners-up. */
  annealer(convex: Float64Array): Annealer | undefined {
    const { promise, penalty } = this;
    if (!promise) return undefined;
    const chosen = new Set(largest(promise, Math.max(256, 2 * kernels.countNonZeros(convex))));
    const columns = indicesWhere(penalty.size, (j) => penalty.size <= 256 || chosen.has(j));
    const region = selectColumns(this.region, columns);
    return new SplitAnnealer({
      lifting: liftRegion(region),
      penalty: region.penalty,
      convex: gathered(convex, columns),
      freedom: Math.min(this.freedom, columns.length),
      embed: (x) => scattered(x, columns, penalty.size),
      violation: (x) => this.violation(x),
    });
  }

  /** An interior point is never exactly zero. Its zeros are set, and if that moved it, solved around. */
  protected minimise(weights: Float64Array, start: Float64Array | undefined): ConvexAnswer {
    const { tolerance } = this.driver.settings;
    const { x, sparse, status } = this.solver.solve(weights, start, tolerance);
    if (status !== 'optimal') return { x, status };
    const objective = kernels.penalty(x, weights, 1);
    const holds = (point: Float64Array, margin: number): boolean =>
      this.violation(point) <= margin * tolerance &&
      kernels.penalty(point, weights, 1) <= (1 + 0.5 * tolerance) * objective;

    const zeroed = this.nudged(sparse);
    if (holds(zeroed, 0.01)) return { x: zeroed, status };
    const { pulls } = this.solver;
    const again = this.solver.solve(
      weights.map((weight, j) => (sparse[j] === 0 && weight > 0 ? Infinity : weight)),
      sparse,
      tolerance,
    );
    this.solver.pulls = pulls;
    const largestEntry = kernels.maxAbs(x);
    const trimmed = x.map((entry) => (Math.abs(entry) > 1e-9 * largestEntry ? entry : 0));
    const choices = [again.sparse, again.x, sparse, trimmed].map((point) => this.nudged(point));
    return { x: choices.find((point) => holds(point, 1)) ?? x, status };
  }
}

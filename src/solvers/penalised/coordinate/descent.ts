// Coordinate descent at one λ: on a working set of columns, with the rest checked between rounds.
import { kernels } from '../../../../lib/addon.js';
import { combination, times } from '../../../linalg/vectors.js';
import { weightOfDeadZone } from '../../schedule.js';
import { ColumnSet } from './column-set.js';
import type { Design } from './design.js';
import { type ColumnPenalty, Point } from './objective.js';
import { Quadratic } from './quadratic.js';
import type { RowLoss } from './row-loss.js';
import { picked, plus, zeroIndices, zeros } from './scratch.js';

const MAX_ROUNDS = 200;
const MAX_SWEEPS = 3000;
/** Columns this near to leaving zero join the working set too, which usually saves a round. */
const NEAR = 0.85;

export interface Hooks {
  /** Counts a sweep. */
  tick(latest: () => Point): void;
}

export class Descent {
  private judged: { point: Point; violation: number } | undefined;

  constructor(
    readonly design: Design,
    readonly loss: RowLoss,
    readonly penalty: ColumnPenalty,
    readonly lambda: number,
    private readonly hooks: Hooks,
  ) {}

  /** The same loss under another λ, or another penalty too. */
  at(lambda: number, penalty = this.penalty): Descent {
    return new Descent(this.design, this.loss, penalty, lambda, this.hooks);
  }

  /** The least λ at which no single coordinate leaves zero from this point, by the loss's quadratic model. */
  enteringLambda(point: Point): number {
    const curvature = this.meanCurvature(point);
    return curvature * weightOfDeadZone(this.steepest(point, 0) / curvature, this.penalty.p) * (1 + 1e-12);
  }

  cost(point: Point): number {
    return point.loss + (this.lambda > 0 ? this.lambda * this.penalty.value(point) : 0);
  }

  /**
   * How far one prox-gradient step moves the point, relatively, with each column's own longest safe step. On
   * unit columns that bounds the move of a step of 1/L in the user's units.
   */
  violation(point: Point): number {
    if (this.judged?.point !== point) this.judged = { point, violation: this.proxMove(point) };
    return this.judged.violation;
  }

  private proxMove(point: Point): number {
    const { loss, penalty, design, lambda } = this;
    const set = this.workingSet(point, penalty.threshold(lambda, loss.bound), Infinity);
    const x = this.valuesOn(set, point);
    const next = plus(x, 1 / loss.bound, picked(point.slopes, set));
    kernels.shrink(
      next,
      picked(penalty.zones, set),
      penalty.threshold(lambda, loss.bound) / loss.bound,
      penalty.p,
      next,
    );
    const drift = design.hasIntercept
      ? kernels.dot(point.s, design.ones) / loss.bound / Math.sqrt(design.rows)
      : 0;
    // Responses have about unit norm, and margins have no unit. Against those, smaller moves are rounding.
    const size = Math.max(kernels.norm(x), kernels.norm(next), loss.bound === 1 ? 1e-7 : 1e-3);
    return Math.hypot(kernels.distance(x, next), drift) / size;
  }

  /** At p = 1 and λ > 0, a bound on the relative excess over the optimum. Otherwise 0. */
  gap(point: Point): number {
    const { penalty, lambda, loss } = this;
    if (penalty.p < 1 || lambda === 0) return 0;
    const share = lambda / this.steepest(point, lambda);
    const gap =
      loss.gap(point.s, share) +
      lambda * penalty.value(point) -
      share * kernels.dot(point.x, picked(point.slopes, point.support));
    return gap <= 1e-15 ? 0 : gap / this.cost(point);
  }

  /** Descends to a fixed point, or as near as rounding allows. */
  solve(from: Point, tolerance: number): Point {
    let point = from;
    let accuracy = 0.3 * tolerance;
    for (let round = 0, idle = 0; round < MAX_ROUNDS && idle < 3; round++) {
      const isFixed = this.violation(point) * point.stiffness <= tolerance;
      if (isFixed && this.gap(point) <= tolerance) break;
      if (isFixed || idle > 0) accuracy = Math.max(0.03 * accuracy, 1e-15);
      const next = this.round(point, point.slopes, accuracy);
      idle = this.cost(next) < this.cost(point) * (1 - 1e-14) ? 0 : idle + 1;
      point = next;
      if (this.lambda === 0 && this.loss.isUnbounded(point.s)) break;
    }
    return point;
  }

  /** Minimises on the support and the columns that `slopes` favours. They need not be the point's own. */
  round(point: Point, slopes: Float64Array, accuracy: number): Point {
    const { penalty } = this;
    const threshold = penalty.threshold(this.lambda, this.meanCurvature(point));
    const room = Math.max(30, point.support.length);
    const set = this.workingSet(point, NEAR * threshold, room, slopes);
    // If columns that want to enter have been left out, another round is sure to follow.
    const isPartial =
      set.length - point.support.length >= room &&
      Math.abs(slopes[set[set.length - 1]]) > threshold * penalty.zones[set[set.length - 1]];
    return this.on(set, point, isPartial ? Math.max(accuracy, 3e-3) : accuracy);
  }

  /** Minimises on `set`, which starts with the point's support. */
  on(set: Int32Array, from: Point, accuracy: number): Point {
    if (this.loss.bound === 1)
      return this.step(set, from, undefined, this.weightsOn(set), this.penalty.p, accuracy).at(1);
    return this.byNewton(set, from, accuracy);
  }

  /** Proximal Newton. Its model may misjudge a jump to or from zero; then the safe bound decides the jumps. */
  private byNewton(set: Int32Array, from: Point, accuracy: number): Point {
    const { loss, penalty, design } = this;
    const { p } = penalty;
    let [point, trustsJumps, size] = [from, true, 0.1];
    for (let count = 0; count < 60; count++) {
      const inner = Math.max(accuracy, Math.min(0.003, 0.03 * size));
      const before = this.cost(point);
      if (!trustsJumps)
        point = this.step(set, point, times(loss.bound, design.ones), this.weightsOn(set), p, 0.01).at(1);
      const { support, x, s } = point;
      const tangents = (): Float64Array =>
        this.weightsOn(support).map((weight, k) => weight * p * Math.abs(x[k]) ** (p - 1));
      const line = trustsJumps
        ? this.step(set, point, loss.curvatures(s), this.weightsOn(set), p, inner)
        : this.step(support, point, loss.curvatures(s), tangents(), 1, inner);
      const allowed = this.cost(point) * (1 + 1e-14);
      let trial = line.at(1);
      for (
        let length = 0.5;
        !(this.cost(trial) <= allowed) && length > 1e-4 && (p === 1 || !trustsJumps);
        length /= 2
      )
        trial = line.at(length);
      size = line.size;
      if (this.cost(trial) <= allowed) point = trial;
      else if (trustsJumps && p < 1) trustsJumps = false;
      else break;
      if (point !== trial) continue;
      if (
        (size <= accuracy && inner <= accuracy) ||
        (size < 1e-3 && this.cost(point) >= before && inner <= accuracy)
      )
        break;
      if (this.lambda === 0 && loss.isUnbounded(point.s)) break;
    }
    return point;
  }

  /** Minimises one quadratic model. `at` gives the points on the way to its answer, whose relative move is `size`. */
  private step(
    columns: Int32Array,
    from: Point,
    h: Float64Array | undefined,
    weights: Float64Array,
    p: number,
    accuracy: number,
  ): { at(length: number): Point; size: number } {
    const { design, loss, hooks } = this;
    const x = this.valuesOn(columns, from);
    const set = new ColumnSet(design, columns);
    const zones = h ? undefined : picked(this.penalty.zones, columns, this.penalty.threshold(this.lambda, 1));
    const model = new Quadratic(set, { h, s: from.s, x }, { weights, p, zones });
    const at = (length: number): Point =>
      new Point(
        set,
        loss,
        length === 1 ? model.x : combination(1 - length, x, length, model.x),
        from.intercept + length * model.interceptMove,
      );
    model.minimise(Math.max(accuracy / from.stiffness, 1e-15), MAX_SWEEPS, () =>
      hooks.tick(() => (h ? from : at(1))),
    );
    // With no penalty there is no gap to show how far a small move is from the optimum.
    if (this.lambda === 0) model.newton();
    const move = Math.hypot(kernels.distance(x, model.x), model.interceptMove * Math.sqrt(design.rows));
    return { at, size: move / Math.max(kernels.norm(model.x), 1e-3) };
  }

  private meanCurvature({ s }: Point): number {
    const { ones, rows } = this.design;
    return kernels.dot(this.loss.curvatures(s) ?? ones, ones) / rows;
  }

  /** The largest slope over its zone among the penalised columns, and at least `floor`. */
  private steepest({ slopes }: Point, floor: number): number {
    return this.penalty
      .screen(slopes, floor)
      .ratios.reduce((most, ratio) => (ratio < 1e300 ? Math.max(most, ratio) : most), floor);
  }

  private weightsOn(set: Int32Array): Float64Array {
    return picked(this.penalty.weights, set, this.lambda);
  }

  private valuesOn(set: Int32Array, { support, x }: Point): Float64Array {
    const values = zeros(set.length);
    // The support lies within the set, in the same order.
    for (let k = 0, next = 0; next < x.length; k++) if (set[k] === support[next]) values[k] = x[next++];
    return values;
  }

  /** The support, then up to `room` other columns above `level`, strongest first. */
  private workingSet(point: Point, level: number, room: number, slopes = point.slopes): Int32Array {
    const { support } = point;
    const { columns, ratios } = this.penalty.screen(slopes, level, support);
    const order = zeroIndices(Math.min(room, ratios.length));
    const count = kernels.selectLargest(ratios, order);
    const set = zeroIndices(support.length + count);
    set.set(support);
    for (let k = 0; k < count; k++) set[support.length + k] = columns[order[k]];
    return set;
  }
}

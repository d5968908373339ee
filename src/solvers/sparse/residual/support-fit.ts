import { kernels } from '../../../../lib/addon.js';
import { UpdatingLeastSquares } from '../../../linalg/least-squares.js';
import { combination, gathered, image } from '../../../linalg/vectors.js';
import { type ResidualSystem, ROUNDING } from './system.js';

/** min Σ wᵢ|xᵢ|ᵖ with a residual of at most `radius`. */
export interface Goal {
  radius: number;
  p: number;
  weights: Float64Array;
}

/**
 * A point x, and a QR factorisation of its basic columns, the ones whose entries may move. The others rest
 * at zero or at a bound. A basic entry stays on its side of zero, where its penalty is smooth and concave,
 * so a step that lowers the penalty's tangent lowers the penalty.
 */
export class SupportFit {
  readonly x: Float64Array;
  readonly isBasic: Uint8Array;
  basic: Int32Array;
  /** λ of the last `settle`: at its point, aⱼ·residual = λ·slopeⱼ on every basic column. */
  multiplier = 0;
  /** Each basic entry's side of zero (0 if it is free to cross), and the walls that it moves between. */
  private readonly sides: Float64Array;
  private readonly floors: Float64Array;
  private readonly ceilings: Float64Array;
  private readonly fit: UpdatingLeastSquares;
  private readonly column: Float64Array;
  private readonly allBasic: Int32Array;
  /** R⁻ᵀ times the slopes, then two spare vectors over the basic entries. */
  private readonly buffers: Float64Array[];

  constructor(readonly system: ResidualSystem) {
    const { rows, cols } = system.A;
    const width = Math.min(rows, cols);
    this.x = system.penalty.origin();
    this.isBasic = new Uint8Array(cols);
    this.allBasic = new Int32Array(width);
    this.basic = this.allBasic.subarray(0, 0);
    [this.sides, this.floors, this.ceilings] = [0, 1, 2].map(() => new Float64Array(cols));
    this.buffers = [0, 1, 2].map(() => new Float64Array(width));
    this.fit = new UpdatingLeastSquares(rows, width);
    this.column = new Float64Array(rows);
    this.retarget();
  }

  /** The least residual that the basic columns can reach, signs and bounds aside. */
  get leastResidual(): number {
    const length = kernels.norm(this.fit.remainder);
    return length > ROUNDING / 10 ? length : 0;
  }

  /**
   * Makes `columns` the basic ones, in that order of preference, with their entries of `point`. Any other
   * entry stays if `point` has it at a bound, and otherwise goes as near to zero as it may.
   */
  moveTo(point: Float64Array, columns: Iterable<number>): void {
    const { x, isBasic } = this;
    const { lower, upper, isBounded } = this.system.penalty;
    const wanted = new Set(columns);
    if (this.basic.filter((j) => !wanted.has(j)).length > this.basic.length / 3) {
      this.fit.clear();
      this.basic = this.allBasic.subarray(0, 0);
      isBasic.fill(0);
    }
    for (let position = this.basic.length - 1; position >= 0; position--) {
      if (!wanted.has(this.basic[position])) this.removeColumn(position);
    }
    for (const j of wanted) if (!isBasic[j]) this.appendColumn(j);
    kernels.scatter(gathered(point, this.basic), this.basic, x.fill(0));
    if (isBounded) {
      for (let j = 0; j < x.length; j++) if (point[j] <= lower[j] || point[j] >= upper[j]) x[j] = point[j];
      kernels.projectBox(x, lower, upper, x);
    }
    this.retarget();
    this.takeSides();
  }

  /** Lets entry j move, at first in `direction`. False if its column depends on the basic ones. */
  enter(j: number, direction: number): boolean {
    if (!this.appendColumn(j)) return false;
    this.takeSide(j, Math.sign(this.x[j]) || direction);
    this.shiftTarget(j, this.x[j]);
    return true;
  }

  /** Fixes a basic entry at `value`. */
  leave(position: number, value: number): void {
    const j = this.basic[position];
    this.removeColumn(position);
    this.x[j] = value;
    this.shiftTarget(j, -value);
  }

  /** Least squares on the basic columns, within the bounds but free to cross zero. */
  relax(): void {
    for (const j of this.basic) this.takeSide(j, 0);
    this.multiplier = 0;
    while (this.moveTowardsTarget() < 0);
    this.takeSides();
  }

  /**
   * Minimises the goal over the basic entries, by minimising its tangent until that stops moving. With
   * A = QR and slopes g the tangent's minimiser is R⁻¹(Qᵀb − λR⁻ᵀg), for the λ that uses up the radius.
   */
  settle(goal: Goal): void {
    for (let round = 0; round < 200; ) {
      const pulls = this.slopes(goal, this.buffer(0));
      this.fit.solveTranspose(pulls);
      const least = this.leastResidual;
      const pull = kernels.norm(pulls);
      const slack = Math.sqrt(Math.max(goal.radius - least, 0) * (goal.radius + least));
      this.multiplier = pull > 0 ? slack / pull : 0;
      const moved = this.moveTowardsTarget();
      if (moved < 0) continue;
      if (goal.p === 1 || this.multiplier === 0 || moved <= 1e-10) return;
      round++;
    }
  }

  /** b − Ax after `settle` or `relax`, from the factors: it keeps its direction however small it is. */
  residual(out: Float64Array): void {
    this.fit.refresh();
    if (this.multiplier === 0) out.fill(0);
    else this.fit.expand(this.buffer(0), out);
    kernels.combine(this.multiplier, out, this.leastResidual > 0 ? 1 : 0, this.fit.remainder, out);
  }

  deflate(v: Float64Array): void {
    this.fit.deflate(v);
  }

  /** How much the least residual's square would rise if this basic entry were held at zero. */
  dropCost(position: number): number {
    const row = this.buffer(1).fill(0);
    row[position] = 1;
    this.fit.solveTranspose(row);
    return (kernels.dot(row, this.fit.coordinates) / kernels.norm(row)) ** 2;
  }

  /**
   * Trades column j, which lies in the span, for a basic one: a simplex pivot, along which Ax is constant.
   * It is made in the first of `directions` at whose end the goal is lower, if there is one.
   */
  pivot(j: number, directions: readonly number[], goal: Goal): boolean {
    const { x, basic } = this;
    const shares = new Float64Array(basic.length);
    const moves = new Float64Array(basic.length);
    this.system.A.column(j, this.column);
    this.fit.express(this.column, shares);
    for (const direction of directions) {
      kernels.scale(-direction, shares, moves);
      this.takeSide(j, Math.sign(x[j]) || direction);
      const room = Math.abs(this.wall(j, direction) - x[j]);
      const first = kernels.firstToStop(x, this.floors, this.ceilings, basic, moves, 1e-9, room);
      const length = first < 0 ? room : this.lengthToWall(first, moves);
      if (room === 0 || length === Infinity) continue;
      const values = combination(1, gathered(x, basic), length, moves);
      if (first >= 0) values[first] = this.wall(basic[first], moves[first]);
      const value = first < 0 ? this.wall(j, direction) : x[j] + direction * length;
      const pays =
        goal.p === 1 ? this.fallsAlong(j, direction, moves, goal) : this.endsLower(j, value, values, goal);
      if (!pays) continue;

      kernels.scatter(values, basic, x);
      this.shiftTarget(j, x[j] - (first < 0 ? value : 0));
      x[j] = value;
      if (first < 0) return true;
      this.leave(first, values[first]);
      if (!this.appendColumn(j)) this.shiftTarget(j, -value);
      return true;
    }
    return false;
  }

  /** By the rate: a move of the ℓ1 method may be too short to show in the objective. */
  private fallsAlong(j: number, direction: number, moves: Float64Array, goal: Goal): boolean {
    const rate = kernels.dot(this.slopes(goal, this.buffer(1)), moves);
    return rate + direction * this.sides[j] * goal.weights[j] < -1e-10 * Math.abs(rate);
  }

  private endsLower(j: number, value: number, values: Float64Array, { p, weights }: Goal): boolean {
    const basicWeights = gathered(weights, this.basic);
    const before =
      kernels.penalty(gathered(this.x, this.basic), basicWeights, p) + weights[j] * Math.abs(this.x[j]) ** p;
    return kernels.penalty(values, basicWeights, p) + weights[j] * Math.abs(value) ** p < (1 - 1e-9) * before;
  }

  private buffer(which: number): Float64Array {
    return this.buffers[which].subarray(0, this.basic.length);
  }

  private slopes({ p, weights }: Goal, out: Float64Array): Float64Array {
    const spare = this.buffer(2);
    kernels.gather(weights, this.basic, out);
    kernels.gather(this.x, this.basic, spare);
    kernels.tangentWeights(spare, out, p, 1e-30, out);
    kernels.gather(this.sides, this.basic, spare);
    kernels.multiply(out, spare, out);
    return out;
  }

  /** Moves to R⁻¹(Qᵀb − λ·pulls), and returns how far. If an entry meets a wall first, fixes it and returns −1. */
  private moveTowardsTarget(): number {
    const { x, basic, multiplier } = this;
    const target = this.buffer(1);
    const moves = this.buffer(2);
    if (multiplier === 0) target.set(this.fit.coordinates);
    else kernels.combine(1, this.fit.coordinates, -multiplier, this.buffer(0), target);
    this.fit.solve(target);
    kernels.gather(x, basic, moves);
    kernels.combine(1, target, -1, moves, moves);

    const first = kernels.firstToStop(x, this.floors, this.ceilings, basic, moves, 0, 1);
    if (first < 0) {
      kernels.scatter(target, basic, x);
      return kernels.norm(moves);
    }
    kernels.gather(x, basic, target);
    kernels.combine(1, target, this.lengthToWall(first, moves), moves, target);
    kernels.scatter(target, basic, x);
    this.leave(first, this.wall(basic[first], moves[first]));
    return -1;
  }

  private wall(j: number, direction: number): number {
    return direction > 0 ? this.ceilings[j] : this.floors[j];
  }

  private lengthToWall(position: number, moves: Float64Array): number {
    const j = this.basic[position];
    return Math.max((this.wall(j, moves[position]) - this.x[j]) / moves[position], 0);
  }

  /** An unpenalised entry has no kink at zero, and so no side. */
  private takeSide(j: number, wanted: number): void {
    const { lower, upper, weights } = this.system.penalty;
    const side = weights[j] === 0 ? 0 : wanted;
    this.sides[j] = side;
    this.floors[j] = side > 0 ? Math.max(lower[j], 0) : lower[j];
    this.ceilings[j] = side < 0 ? Math.min(upper[j], 0) : upper[j];
  }

  private takeSides(): void {
    for (const j of this.basic) this.takeSide(j, this.x[j] < 0 ? -1 : 1);
  }

  private appendColumn(j: number): boolean {
    this.system.A.column(j, this.column);
    if (!this.fit.append(this.column)) return false;
    this.allBasic[this.basic.length] = j;
    this.basic = this.allBasic.subarray(0, this.fit.count);
    this.isBasic[j] = 1;
    return true;
  }

  private removeColumn(position: number): void {
    this.isBasic[this.basic[position]] = 0;
    this.fit.remove(position);
    this.basic = this.basic.copyWithin(position, position + 1).subarray(0, this.fit.count);
  }

  private shiftTarget(j: number, amount: number): void {
    if (amount === 0) return;
    this.system.A.column(j, this.column);
    this.fit.addToTarget(amount, this.column);
  }

  /** The basic columns fit what the resting entries leave of b. */
  private retarget(): void {
    const { A, b } = this.system;
    const resting = this.x.slice();
    for (const j of this.basic) resting[j] = 0;
    this.fit.setTarget(kernels.maxAbs(resting) === 0 ? b : combination(1, b, -1, image(A, resting)));
  }
}

import { kernels } from '../../../../lib/addon.js';
import { UpdatingLeastSquares } from '../../../linalg/least-squares.js';
import { combination, image } from '../../../linalg/vectors.js';
import { type ResidualSystem, ROUNDING } from './system.js';

/** min Σ wᵢ|xᵢ|ᵖ with a residual of at most `radius`. */
export interface Goal {
  radius: number;
  p: number;
  weights: Float64Array;
}

/** Where a move ends: after `length`, at which the entry at `position` reaches `value`. */
interface Stop {
  length: number;
  position: number;
  value: number;
}

/**
 * A point x, and a QR factorisation of its basic columns, the ones whose entries may move. The others rest
 * at zero or at a bound. A basic entry stays on its side of zero, where its penalty is smooth and concave,
 * so a step that lowers the penalty's tangent lowers the penalty.
 */
export class SupportFit {
  readonly x: Float64Array;
  readonly basic: number[] = [];
  readonly isBasic: Uint8Array;
  /** λ of the last `settle`: at its point, aⱼ·residual = λ·slopeⱼ on every basic column. */
  multiplier = 0;
  private readonly side: Int8Array;
  private readonly fit: UpdatingLeastSquares;
  private readonly column: Float64Array;
  /** R⁻ᵀ times the slopes. */
  private readonly allPulls: Float64Array;
  private readonly allMoves: Float64Array;

  constructor(readonly system: ResidualSystem) {
    const { rows, cols } = system.A;
    const width = Math.min(rows, cols);
    this.x = system.penalty.origin();
    this.isBasic = new Uint8Array(cols);
    this.side = new Int8Array(cols);
    this.fit = new UpdatingLeastSquares(rows, width);
    this.column = new Float64Array(rows);
    this.allPulls = new Float64Array(width);
    this.allMoves = new Float64Array(width);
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
    const { x, basic, isBasic } = this;
    const { lower, upper, isBounded } = this.system.penalty;
    const wanted = new Set(columns);
    if (basic.filter((j) => !wanted.has(j)).length > basic.length / 3) {
      this.fit.clear();
      basic.length = 0;
      isBasic.fill(0);
    }
    for (let position = basic.length - 1; position >= 0; position--) {
      if (!wanted.has(basic[position])) this.removeColumn(position);
    }
    for (const j of wanted) if (!isBasic[j]) this.appendColumn(j);
    for (let j = 0; j < x.length; j++) {
      const stays = isBasic[j] || point[j] <= lower[j] || point[j] >= upper[j];
      x[j] = Math.max(lower[j], Math.min(upper[j], stays ? point[j] : 0));
    }
    if (isBounded) this.retarget();
    else this.fit.refresh();
    this.takeSides();
  }

  /** Lets entry j move, at first in `direction`. False if its column depends on the basic ones. */
  enter(j: number, direction: number): boolean {
    if (!this.appendColumn(j)) return false;
    this.side[j] = this.system.penalty.weights[j] === 0 ? 0 : Math.sign(this.x[j]) || direction;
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
    for (const j of this.basic) this.side[j] = 0;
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
      const pulls = this.slopes(goal, this.allPulls);
      this.fit.solveTranspose(pulls);
      const least = this.leastResidual;
      const pull = kernels.norm(pulls);
      const slack = Math.sqrt(Math.max(goal.radius - least, 0) * (goal.radius + least));
      this.multiplier = pull > 0 ? slack / pull : 0;
      const moved = this.moveTowardsTarget();
      if (moved < 0) continue;
      if (goal.p === 1 || this.multiplier === 0 || moved <= 1e-11) return;
      round++;
    }
  }

  /** b − Ax after `settle` or `relax`, from the factors: it keeps its direction however small it is. */
  residual(out: Float64Array): void {
    this.fit.refresh();
    this.fit.expand(this.allPulls.subarray(0, this.basic.length), out);
    if (this.multiplier === 0) out.fill(0);
    kernels.combine(this.multiplier, out, this.leastResidual > 0 ? 1 : 0, this.fit.remainder, out);
  }

  deflate(v: Float64Array): void {
    this.fit.deflate(v);
  }

  /** How much the least residual's square would rise if this basic entry were held at zero. */
  dropCost(position: number): number {
    const row = new Float64Array(this.basic.length);
    row[position] = 1;
    this.fit.solveTranspose(row);
    return (kernels.dot(row, this.fit.coordinates) / kernels.norm(row)) ** 2;
  }

  /**
   * Trades column j, which lies in the span, for a basic one: a simplex pivot, along which Ax is constant.
   * It is made only if the goal is lower at its end.
   */
  pivot(j: number, direction: number, goal: Goal): boolean {
    const { x, basic } = this;
    const moves = this.allMoves.subarray(0, basic.length);
    this.system.A.column(j, this.column);
    this.fit.express(this.column, moves);
    kernels.scale(-direction, moves, moves);
    this.side[j] = this.system.penalty.weights[j] === 0 ? 0 : Math.sign(x[j]) || direction;
    const end = this.wall(j, direction);
    const stop = this.firstStop(moves, { length: Math.abs(end - x[j]), position: -1, value: end }, 1e-9);
    if (stop.length === Infinity || !this.pivotPays(j, direction, moves, stop.length, goal)) return false;

    for (const [position, i] of basic.entries()) x[i] += stop.length * moves[position];
    const value = stop.position < 0 ? end : x[j] + direction * stop.length;
    this.shiftTarget(j, x[j] - (stop.position < 0 ? value : 0));
    x[j] = value;
    if (stop.position < 0) return true;
    this.leave(stop.position, stop.value);
    if (!this.appendColumn(j)) this.shiftTarget(j, -value);
    return true;
  }

  private pivotPays(j: number, direction: number, moves: Float64Array, length: number, goal: Goal): boolean {
    const { x, basic } = this;
    const { p, weights } = goal;
    if (p === 1) {
      // By its rate: the move itself may be too short to show in the objective.
      const rate = kernels.dot(this.slopes(goal, new Float64Array(basic.length)), moves);
      return rate + direction * this.side[j] * weights[j] < -1e-10 * Math.abs(rate);
    }
    const before = Float64Array.from([...basic, j], (i) => x[i]);
    const after = combination(1, before, length, Float64Array.of(...moves, direction));
    const touched = Float64Array.from([...basic, j], (i) => weights[i]);
    for (let k = 0; k < after.length; k++)
      if (Math.abs(after[k]) <= 1e-12 * Math.abs(before[k])) after[k] = 0;
    return kernels.penalty(after, touched, p) < (1 - 1e-9) * kernels.penalty(before, touched, p);
  }

  private slopes({ p, weights }: Goal, buffer: Float64Array): Float64Array {
    const { x, basic, side } = this;
    for (let position = 0; position < basic.length; position++) {
      const j = basic[position];
      const magnitude = Math.max(Math.abs(x[j]), 1e-30);
      const tangent = p === 1 ? 1 : p === 0.5 ? 1 / Math.sqrt(magnitude) : magnitude ** (p - 1);
      buffer[position] = side[j] * weights[j] * tangent;
    }
    return buffer.subarray(0, basic.length);
  }

  /** Moves to R⁻¹(Qᵀb − λ·pulls), and returns how far. If an entry meets a wall first, fixes it and returns −1. */
  private moveTowardsTarget(): number {
    const { x, basic, multiplier } = this;
    const moves = this.allMoves.subarray(0, basic.length);
    if (multiplier === 0) moves.set(this.fit.coordinates);
    else
      kernels.combine(1, this.fit.coordinates, -multiplier, this.allPulls.subarray(0, basic.length), moves);
    this.fit.solve(moves);
    const target = moves.slice();
    for (let position = 0; position < basic.length; position++) moves[position] -= x[basic[position]];

    const stop = this.firstStop(moves, { length: 1, position: -1, value: 0 }, 0);
    for (let position = 0; position < basic.length; position++) {
      const j = basic[position];
      x[j] = stop.position < 0 ? target[position] : x[j] + stop.length * moves[position];
    }
    if (stop.position < 0) return kernels.norm(moves);
    this.leave(stop.position, stop.value);
    return -1;
  }

  /** The ratio test. */
  private firstStop(moves: Float64Array, stop: Stop, negligible: number): Stop {
    for (let position = 0; position < moves.length; position++) {
      const move = moves[position];
      if (!(Math.abs(move) > negligible)) continue;
      const j = this.basic[position];
      const value = this.wall(j, move);
      const length = Math.max((value - this.x[j]) / move, 0);
      if (length < stop.length) Object.assign(stop, { length, position, value });
    }
    return stop;
  }

  /** Where entry j must stop when it moves in `direction`: at zero, or at a bound. */
  private wall(j: number, direction: number): number {
    const { lower, upper } = this.system.penalty;
    if (direction > 0) return this.side[j] < 0 ? Math.min(upper[j], 0) : upper[j];
    return this.side[j] > 0 ? Math.max(lower[j], 0) : lower[j];
  }

  private takeSides(): void {
    const { weights } = this.system.penalty;
    for (const j of this.basic) this.side[j] = weights[j] === 0 ? 0 : this.x[j] < 0 ? -1 : 1;
  }

  private appendColumn(j: number): boolean {
    this.system.A.column(j, this.column);
    if (!this.fit.append(this.column)) return false;
    this.basic.push(j);
    this.isBasic[j] = 1;
    return true;
  }

  private removeColumn(position: number): void {
    this.fit.remove(position);
    this.isBasic[this.basic.splice(position, 1)[0]] = 0;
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

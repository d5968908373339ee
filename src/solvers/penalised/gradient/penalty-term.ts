import { kernels } from '../../../../lib/addon.js';
import { deadZoneOfWeight } from '../../schedule.js';

const UNIFORM = new Float64Array(0);

/** λ·Σ wᵢ|xᵢ|ᵖ. An infinite weight holds its entry at zero. */
export class PenaltyTerm {
  constructor(
    readonly lambda: number,
    readonly p: number,
    readonly weights: Float64Array,
    /** Each entry's dead zone, relative to that of weight 1; empty if all are 1. */
    private readonly zones = zonesOf(weights, p),
  ) {}

  /** No penalty, with only some entries allowed to leave zero. */
  static confinedTo(size: number, isFree: (index: number) => boolean): PenaltyTerm {
    const weights = new Float64Array(size).map((_, j) => (isFree(j) ? 0 : Infinity));
    return new PenaltyTerm(1, 1, weights, weights);
  }

  withLambda(lambda: number): PenaltyTerm {
    return new PenaltyTerm(lambda, this.p, this.weights, this.zones);
  }

  /** The penalty with exponent q whose dead zones are in the same proportions. */
  withExponent(q: number): PenaltyTerm {
    if (q === this.p) return this;
    const weights = this.zones === UNIFORM ? this.weights : this.zones.map((zone) => zone ** (2 - q));
    return new PenaltyTerm(this.lambda, q, weights, this.zones);
  }

  value(x: Float64Array): number {
    return this.lambda * kernels.penalty(x, this.weights, this.p);
  }

  /** out = prox(x − step·gradient), for this penalty times `step`. */
  proxStep(x: Float64Array, gradient: Float64Array, step: number, out: Float64Array): void {
    kernels.combine(1, x, -step, gradient, out);
    kernels.shrink(out, this.zones, deadZoneOfWeight(step * this.lambda, this.p), this.p, out);
  }

  /** The largest |gradientᵢ|/zoneᵢ among the penalised zeros of x: the pull on the next entry to enter. */
  strongestPull(x: Float64Array, gradient: Float64Array): number {
    const { zones } = this;
    let most = 0;
    for (let j = 0; j < x.length; j++) {
      const zone = zones === UNIFORM ? 1 : zones[j];
      if (x[j] === 0 && zone > 0) most = Math.max(most, Math.abs(gradient[j]) / zone);
    }
    return most;
  }
}

function zonesOf(weights: Float64Array, p: number): Float64Array {
  for (let j = 0; j < weights.length; j++)
    if (weights[j] !== 1) return weights.map((weight) => weight ** (1 / (2 - p)));
  return UNIFORM;
}

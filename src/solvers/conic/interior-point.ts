import { kernels } from '../../../lib/addon.js';
import { combination, filled, times } from '../../linalg/vectors.js';
import type { ConvexStatus } from '../douglas-rachford.js';
import type { ConicProgram } from './program.js';

const MAX_STEPS = 150;
/** Steps without a better point before giving up. */
const PATIENCE = 12;

/** A point of the homogeneous embedding, or a direction in it. The solution is u/τ. */
interface Point {
  u: Float64Array;
  s: Float64Array;
  z: Float64Array;
  tau: number;
  kappa: number;
}

interface Residuals {
  dual: Float64Array;
  primal: Float64Array;
  gap: number;
}

/**
 * Mehrotra's predictor and corrector, with Nesterov–Todd scaling, on the homogeneous self-dual embedding:
 * Gᵀz + cτ = 0, Gu + s = hτ, κ + c·u + h·z = 0. It ends at an optimum (τ > 0) or at a proof that there is
 * no feasible point (κ > 0).
 */
export class InteriorPoint {
  /** The largest relative residual or gap of the best point. */
  error = Infinity;
  private point: Point;
  private best: Point;
  private steps = 0;
  private readonly identity: Float64Array;
  private readonly degree: number;
  private readonly w: Float64Array;
  private readonly etas: Float64Array;

  constructor(private readonly program: ConicProgram) {
    const { rhs, cost, coneSizes } = program;
    this.identity = filled(rhs.length, 1);
    let head = rhs.length;
    for (const size of [...coneSizes].reverse()) {
      head -= size;
      this.identity.fill(0, head + 1, head + size);
    }
    this.degree = head + coneSizes.length + 1;
    this.w = new Float64Array(rhs.length);
    this.etas = new Float64Array(coneSizes.length);
    this.point = { u: new Float64Array(cost.length), s: this.identity, z: this.identity, tau: 1, kappa: 1 };
    this.best = this.point;
  }

  solution(): Float64Array {
    return times(1 / this.best.tau, this.best.u);
  }

  /** The duals; for an infeasible program, the ray that proves it. */
  duals(status: ConvexStatus): Float64Array {
    return status === 'infeasible' ? this.point.z : times(1 / this.best.tau, this.best.z);
  }

  /** Steps on until the error is under `accuracy`. It can be called again with a smaller one. */
  advance(accuracy: number, onStep: () => void): ConvexStatus {
    let bestProof = Infinity;
    for (let idle = 0; idle < PATIENCE && this.steps < MAX_STEPS; idle++, this.steps++) {
      const residuals = this.residuals();
      const { error, proof } = this.measure(residuals);
      if (error < 0.95 * this.error || proof < 0.95 * bestProof || (this.error > 0.1 && bestProof > 0.1))
        idle = 0;
      if (error < this.error) [this.error, this.best] = [error, this.point];
      bestProof = Math.min(bestProof, proof);
      if (this.error <= accuracy) return 'optimal';
      if (proof <= 0.1 * accuracy) return 'infeasible';
      if (!this.step(residuals)) break;
      onStep();
    }
    return bestProof <= 1e-7 ? 'infeasible' : 'stalled';
  }

  private residuals(): Residuals {
    const { program } = this;
    const { u, s, z, tau, kappa } = this.point;
    const dual = new Float64Array(u.length);
    const primal = new Float64Array(s.length);
    program.applyTranspose(z, dual);
    kernels.combine(1, dual, tau, program.cost, dual);
    program.apply(u, primal);
    kernels.combine(1, primal, 1, s, primal);
    kernels.combine(1, primal, -tau, program.rhs, primal);
    return { dual, primal, gap: kappa + kernels.dot(program.cost, u) + kernels.dot(program.rhs, z) };
  }

  /** How far the point is from an optimum, and z from a ray with Gᵀz = 0 and h·z < 0. */
  private measure({ dual, primal }: Residuals): { error: number; proof: number } {
    const { cost, rhs } = this.program;
    const { u, s, z, tau } = this.point;
    const objective = kernels.dot(cost, u) / tau;
    const reach = -kernels.dot(rhs, z);
    const gap = Math.max(Math.abs(objective - reach / tau), kernels.dot(s, z) / tau ** 2);
    const error = Math.max(
      kernels.maxAbs(primal) / Math.max(tau, 1e-2 * kernels.maxAbs(u)),
      kernels.maxAbs(dual) / Math.max(tau, kernels.maxAbs(z)),
      gap / Math.max(Math.abs(objective), 1e-3),
    );
    const proof = reach > 0 ? kernels.norm(combination(1, dual, -tau, cost)) / reach : Infinity;
    return { error: Number.isNaN(error) ? Infinity : error, proof };
  }

  private step(residuals: Residuals): boolean {
    const { program, point, w, etas } = this;
    const { coneSizes, cost, rhs } = program;
    kernels.coneScaling(coneSizes, point.s, point.z, w, etas);
    if (kernels.firstNonFinite(w) >= 0 || !program.factorise(w, etas)) return false;
    const lambda = this.scaled(1, point.z);
    const mu = (kernels.dot(point.s, point.z) + point.tau * point.kappa) / this.degree;
    const perTau = this.solveNewton(times(-1, cost), rhs);

    /** The direction that removes `share` of the residuals, and changes s∘z by −λ∘shift and τκ by −tauShift. */
    const direction = (share: number, shift: Float64Array, tauShift: number): Point => {
      const { u, z } = this.solveNewton(
        times(-share, residuals.dual),
        combination(-share, residuals.primal, 1, this.scaled(1, shift)),
      );
      const tau =
        (share * residuals.gap - tauShift / point.tau + kernels.dot(cost, u) + kernels.dot(rhs, z)) /
        (point.kappa / point.tau - kernels.dot(cost, perTau.u) - kernels.dot(rhs, perTau.z));
      kernels.combine(1, u, tau, perTau.u, u);
      kernels.combine(1, z, tau, perTau.z, z);
      const s = this.scaled(1, combination(-1, shift, -1, this.scaled(1, z)));
      return { u, s, z, tau, kappa: -(tauShift + point.kappa * tau) / point.tau };
    };

    const predictor = direction(1, lambda, point.tau * point.kappa);
    const centring = (1 - Math.min(1, this.longestStep(predictor))) ** 3;
    const shift = this.scaled(-1, predictor.s);
    kernels.coneProduct(coneSizes, shift, this.scaled(1, predictor.z), shift);
    kernels.combine(1, shift, -centring * mu, this.identity, shift);
    kernels.coneQuotient(coneSizes, shift, lambda, shift);
    kernels.combine(1, shift, 1, lambda, shift);
    const move = direction(
      1 - centring,
      shift,
      point.tau * point.kappa + predictor.tau * predictor.kappa - centring * mu,
    );

    const length = Math.min(1, 0.99 * this.longestStep(move));
    if (!(length > 1e-10) || !Number.isFinite(move.tau)) return false;
    this.point = {
      u: combination(1, point.u, length, move.u),
      s: combination(1, point.s, length, move.s),
      z: combination(1, point.z, length, move.z),
      tau: point.tau + length * move.tau,
      kappa: point.kappa + length * move.kappa,
    };
    return true;
  }

  /** Wv or W⁻¹v. */
  private scaled(exponent: 1 | -1, v: Float64Array): Float64Array {
    const out = new Float64Array(v.length);
    kernels.coneScale(this.program.coneSizes, this.w, this.etas, exponent, v, out);
    return out;
  }

  /** Solves Gᵀz = a and Gu − W²z = b. Each pass solves for what is left of the first equation. */
  private solveNewton(a: Float64Array, b: Float64Array): { u: Float64Array; z: Float64Array } {
    const { program, w, etas } = this;
    const divideTwice = (v: Float64Array): Float64Array => {
      kernels.coneScale(program.coneSizes, w, etas, -1, v, v);
      kernels.coneScale(program.coneSizes, w, etas, -1, v, v);
      return v;
    };
    const u = new Float64Array(a.length);
    const z = divideTwice(times(-1, b));
    const left = new Float64Array(a.length);
    const mapped = new Float64Array(b.length);
    const enough = 1e-10 * kernels.norm(a);
    for (let pass = 0, before = Infinity; pass < (this.error > 1e-3 ? 1 : 6); pass++) {
      program.applyTranspose(z, left);
      kernels.combine(1, a, -1, left, left);
      const size = kernels.norm(left);
      if (pass > 0 && (size <= enough || !(size < 0.5 * before))) break;
      before = size;
      program.solve(left);
      program.apply(left, mapped);
      kernels.combine(1, u, 1, left, u);
      kernels.combine(1, z, 1, divideTwice(mapped), z);
    }
    return { u, z };
  }

  private longestStep({ s, z, tau, kappa }: Point): number {
    const { point } = this;
    const { coneSizes } = this.program;
    return Math.min(
      kernels.coneStep(coneSizes, point.s, s),
      kernels.coneStep(coneSizes, point.z, z),
      tau < 0 ? -point.tau / tau : Infinity,
      kappa < 0 ? -point.kappa / kappa : Infinity,
    );
  }
}

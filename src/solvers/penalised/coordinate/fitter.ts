import { kernels } from '../../../../lib/addon.js';
import { QuasinormError } from '../../../../lib/error.js';
import type { Settings } from '../../../input/options.js';
import { gathered, indicesWhere, product, scattered } from '../../../linalg/vectors.js';
import type { Status } from '../../../types.js';
import { Driver, type Measures } from '../../driver.js';
import { weightOfDeadZone } from '../../schedule.js';
import type { Fitted, Model, Regression } from '../regression.js';
import { Descent } from './descent.js';
import type { Design } from './design.js';
import { ColumnPenalty, Point } from './objective.js';
import { logisticLoss, type RowLoss, squaredLoss } from './row-loss.js';
import { continuation, DEPTHS, overshoot } from './search.js';

const SEPARABLE =
  'The classes are separable, so the unpenalised loss has no minimum and its coefficients grow for ever.';

/** Penalised fits to explicit columns. Inside, the responses have unit norm, and λ is in those units. */
export class CoordinateFitter {
  private readonly loss: RowLoss;
  private readonly penalty: ColumnPenalty;
  private readonly offset: number;
  private readonly unit: number;
  /** The best fit with every penalised coefficient at zero. */
  private readonly base: Point;
  private readonly top: number;
  private last: { point: Point; lambda: number } | undefined;

  constructor(
    private readonly design: Design,
    { b, family, weights }: Pick<Regression, 'b' | 'family' | 'weights'>,
    p: number,
  ) {
    const isSquared = family === 'gaussian';
    this.offset =
      isSquared && design.hasIntercept ? b.reduce((sum, entry) => sum + (entry - b[0]) / b.length, b[0]) : 0;
    const centred = b.map((entry) => entry - this.offset);
    this.unit = (isSquared && kernels.norm(centred)) || 1;
    if (!Number.isFinite(this.unit ** 2 + kernels.maxAbs(design.norms)))
      throw new QuasinormError('NUMERICAL_FAILURE', 'The squares of the data overflow. Rescale them.');
    this.loss = isSquared ? squaredLoss(centred.map((entry) => entry / this.unit)) : logisticLoss(b);
    this.penalty = new ColumnPenalty(p, weights, design.norms);

    const free = indicesWhere(design.cols, (j) => this.penalty.weights[j] === 0);
    const zero = this.pointAt(
      free,
      new Float64Array(free.length),
      design.hasIntercept ? this.loss.constant : 0,
    );
    this.base =
      free.length > 0
        ? new Descent(design, this.loss, this.penalty, 0, { tick: () => {} }).on(free, zero, 1e-12)
        : zero;
    const curvature =
      kernels.dot(this.loss.curvatures(this.base.s) ?? design.ones, design.ones) / design.rows;
    const steepest = this.penalty
      .screen(this.base.slopes, 0)
      .ratios.reduce((most, ratio) => (ratio < 1e300 ? Math.max(most, ratio) : most), 0);
    this.top = curvature * weightOfDeadZone(steepest / curvature, p) * (1 + 1e-12);
  }

  largestLambda(): number {
    return this.top * this.lambdaUnit;
  }

  /** With `followsPath`, it goes on from its last fit, which was at a larger λ. */
  fit(userLambda: number, settings: Settings, start?: Model, followsPath = false): Fitted {
    const { design, loss, penalty, unit } = this;
    const lambda = Math.min(userLambda / this.lambdaUnit, 1e300);
    const hooks = { tick: (latest: () => Point): void => driver.tick(latest) };
    const at = (level: number): Descent => new Descent(design, loss, penalty, level, hooks);
    const here = at(lambda);
    let judge = (point: Point): number => here.violation(point);
    const measure = (point: Point): Measures => ({
      objective: unit * unit * here.cost(point),
      violation: judge(point),
    });
    const from = followsPath && this.last ? this.last : { point: this.base, lambda: this.top };
    const driver: Driver<Point> = new Driver(settings, measure, from.point, 'objective');

    let status = driver.run(() => {
      driver.advanceTo(0, 1);
      const point = this.search(at, here, from, settings, followsPath ? undefined : start);
      driver.adopt(point);
      return here.gap(point) <= settings.tolerance ? 'converged' : 'stalled';
    });
    this.last = { point: driver.best.point, lambda };
    const isUnpenalised = (point: Point): boolean => lambda === 0 || penalty.value(point) === 0;
    if (loss.isUnbounded(driver.best.point.s) && isUnpenalised(driver.best.point)) {
      driver.warnings.push(`${SEPARABLE} Penalise every column, with a lambda above 0.`);
      status = 'stalled';
    }

    let isRefit = false;
    if (status === 'converged' && settings.refit) {
      status = driver.run(() => {
        const { support } = driver.best.point;
        const plain = at(0);
        const refit = plain.on(support, driver.best.point, 1e-3 * settings.tolerance);
        isRefit = !loss.isUnbounded(refit.s);
        if (!isRefit) driver.warnings.push(`refit was ignored. ${SEPARABLE}`);
        else
          judge = (point) =>
            kernels.norm(gathered(point.slopes, support)) / loss.bound / (kernels.norm(point.x) || 1);
        if (isRefit) driver.adopt(refit);
        return 'converged';
      });
    }
    return { ...this.toUser(driver.best.point), ...driver.conclude(status, isRefit) };
  }

  private search(
    at: (lambda: number) => Descent,
    here: Descent,
    from: { point: Point; lambda: number },
    { p, effort, tolerance }: Settings,
    start: Model | undefined,
  ): Point {
    const { lambda } = here;
    if (lambda >= this.top && !start) return here.solve(this.base, tolerance);
    const isConvex = p === 1 || lambda === 0;
    const target = lambda === 0 ? 1e-4 * tolerance : tolerance;
    if (start && isConvex) return here.solve(this.fromUser(start), target);
    const ratio = isConvex ? 0.3 : { fast: 0.6, balanced: 0.75, thorough: 0.92 }[effort];
    let point =
      lambda === 0
        ? from.point
        : continuation(at, from.point, Math.min(from.lambda, this.top), lambda, ratio);
    if (isConvex) return here.solve(point, target);

    const { slopes } = point;
    point = here.round(point, slopes, 3e-3);
    if (start) {
      const warm = here.solve(this.fromUser(start), 1e-3);
      if (here.cost(warm) <= here.cost(point)) point = warm;
    }
    for (const depth of process.env.D ? JSON.parse(process.env.D) : DEPTHS[effort])
      point = overshoot(here, at(depth * lambda), point, slopes);
    return here.solve(here.round(point, slopes, 0.3 * tolerance), tolerance);
  }

  private get lambdaUnit(): number {
    return this.unit ** (2 - this.penalty.p);
  }

  private pointAt(set: Int32Array, x: Float64Array, intercept: number): Point {
    return new Point(this.design, this.loss, set, x, intercept);
  }

  private toUser({ support, x, intercept }: Point): Model {
    const { norms, shifts, cols } = this.design;
    const values = x.map((entry, k) => (entry * this.unit) / norms[support[k]]);
    return {
      coefficients: scattered(values, support, cols),
      intercept: this.offset + this.unit * intercept - kernels.dot(values, gathered(shifts, support)),
    };
  }

  private fromUser({ coefficients, intercept }: Model): Point {
    const { norms, shifts, cols, hasIntercept } = this.design;
    const set = indicesWhere(cols, (j) => coefficients[j] !== 0 && norms[j] > 0);
    const x = gathered(product(coefficients, norms), set).map((entry) => entry / this.unit);
    const point = this.pointAt(
      set,
      x,
      hasIntercept ? (intercept + kernels.dot(coefficients, shifts) - this.offset) / this.unit : 0,
    );
    return point.loss < 1e6 * this.base.loss ? point : this.base;
  }
}

import { kernels } from '../../../../lib/addon.js';

/** The prox-gradient step for long, sparse vectors. Only entries beyond the least dead zone are shrunk. */
export class PackedProx {
  private values: Float64Array | undefined;
  private positions: Int32Array | undefined;

  private constructor(
    private readonly zones: Float64Array,
    private readonly leastZone: number,
    private readonly size: number,
  ) {}

  /** Empty `zones` are all 1. An unpenalised entry leaves no least dead zone to screen by. */
  static over(zones: Float64Array, size: number): PackedProx | undefined {
    let leastZone = zones.length > 0 ? Infinity : 1;
    for (let j = 0; j < zones.length; j++) if (zones[j] < leastZone) leastZone = zones[j];
    return leastZone > 0 ? new PackedProx(zones, leastZone, size) : undefined;
  }

  step(
    x: Float64Array,
    gradient: Float64Array,
    step: number,
    deadZone: number,
    p: number,
    out: Float64Array,
  ): void {
    this.values ??= new Float64Array(this.size);
    this.positions ??= new Int32Array(this.size);
    const count = kernels.packLargeSteps(
      x,
      gradient,
      step,
      deadZone * this.leastZone,
      this.values,
      this.positions,
    );
    const [values, positions] = [this.values.subarray(0, count), this.positions.subarray(0, count)];
    // `out` holds the survivors' zones until it is cleared.
    const zones = out.subarray(0, Math.min(count, this.zones.length));
    if (zones.length > 0) kernels.gather(this.zones, positions, zones);
    kernels.shrink(values, zones, deadZone, p, values);
    kernels.scatter(values, positions, out.fill(0));
  }
}

// Chosen rows of the DCT-II, by an FFT a sixteenth as long.
//
// With v holding x's even entries and then its odd ones backwards, row k is Re Σⱼ vⱼ·e^(−iθ(4j + 1)), where
// θ = πk/2n. Each run of 16 entries of v is read as 8 complex lanes, zₗ = vₗ + i·vₗ₊₈, and Yₗ(ω) is the
// spectrum of lane l. At ω = 64θ the row is
//
//     Re Σₗ e^(−iθ(4l + 1))·(α·Yₗ(ω) + β·conj Yₗ(−ω)),     α, β = (1 ∓ i·e^(−32iθ))/2,
//
// so the last four stages of a full transform are done only for the rows wanted. If n/16 is a length that the
// FFT takes, ω is one of its frequencies. For any other n, Y is interpolated from a longer FFT.
import { kernels } from '../../lib/addon.js';
import { TAPS, windowGains, windowPolynomials } from './gridding.js';
import { outputPlaces, radicesOf, twiddlesOf, writeTurn } from './lane-fft.js';
import type { VectorMap } from './operator.js';
import { alignedZeros } from './vectors.js';

const LANES = 8;
const BLOCK = 2 * LANES;
const NONE = new Float64Array(0);

/** The FFT's length and stages, and how many of its points make one value of Y. */
function gridFor(n: number): { length: number; radices: Int32Array; taps: number } {
  const exact = n % BLOCK === 0 && radicesOf(n / BLOCK);
  if (exact) return { length: n / BLOCK, radices: exact, taps: 1 };
  for (let length = Math.max(TAPS, 2 * Math.ceil(n / BLOCK)); ; length += 2) {
    const radices = radicesOf(length);
    if (radices) return { length, radices, taps: TAPS };
  }
}

/** The multiplications of a dense product that take about as long as one transform. */
export function dctCost(n: number, rows: number): number {
  const { length, taps } = gridFor(n);
  return Math.ceil(BLOCK * length * Math.log2(BLOCK * length) + rows * (32 + 8 * taps));
}

/** The lanes' turns for k = coarse·step + fine are a product of two lines: `step` fine ones, then the coarse. */
function laneTurns(n: number, step: number): Float64Array {
  const turns = alignedZeros(2 * step * BLOCK);
  for (let line = 0; line < 2 * step; line++) {
    const k = line < step ? line : (line - step) * step;
    for (let l = 0; l < LANES; l++) writeTurn(k * (4 * l + 1), 4 * n, turns, line * BLOCK + l, LANES);
  }
  return turns;
}

/** The rank of each key in ascending order, by counting. */
function ranksOf(keys: Int32Array, bound: number): Int32Array {
  const next = new Int32Array(bound + 1);
  for (let i = 0; i < keys.length; i++) next[keys[i] + 1]++;
  for (let key = 0; key < bound; key++) next[key + 1] += next[key];
  return keys.map((key) => next[key]++);
}

/** Row i is amplitudes[i]·cos(π·frequencies[i]·(2j + 1)/2n). Frequencies are below n, and may repeat. */
export class DctPlan {
  private readonly radices: Int32Array;
  private readonly twiddles: Float64Array;
  private readonly grid: Float64Array;
  /** The entry of the grid where v starts. */
  private readonly start: number;
  private readonly gains: Float64Array;
  private readonly window: Float64Array;
  private readonly turns: Float64Array;
  /** For each tap in turn, where the FFT leaves its frequency and the opposite one. */
  private readonly places: Int32Array;
  /** For each row: its number, its first tap, and its two lines of `turns`. */
  private readonly rows: Int32Array;
  /** For each row: α, β, and ω's offset between taps. */
  private readonly factors: Float64Array;

  constructor(
    private readonly n: number,
    frequencies: Int32Array,
    amplitudes: Float64Array,
  ) {
    const { length, radices, taps } = gridFor(n);
    const blocks = Math.ceil(n / BLOCK);
    const padding = (length - blocks) >> 1;
    const middle = taps === 1 ? 0 : length / 2 - padding;
    const lead = (taps - 1) >> 1;
    const step = Math.ceil(Math.sqrt(n));
    this.radices = radices;
    this.twiddles = twiddlesOf(radices, length);
    this.grid = alignedZeros(BLOCK * length);
    this.start = BLOCK * padding;
    this.gains = taps === 1 ? NONE : windowGains(-middle, blocks, length);
    this.window = taps === 1 ? NONE : windowPolynomials();
    this.turns = laneTurns(n, step);

    const placeOf = outputPlaces(radices, length);
    this.places = new Int32Array(2 * (length + taps - 1));
    for (let tap = 0; tap < length + taps - 1; tap++) {
      this.places[2 * tap] = placeOf[(tap - lead + length) % length];
      this.places[2 * tap + 1] = placeOf[(2 * length + lead - tap) % length];
    }

    // ω in grid points, times n so that it is a whole number.
    const pointOf = (k: number): number => ((BLOCK * k) % n) * length;
    // Rows that read the same entries are visited together, in the order that memory serves fastest.
    const keys = frequencies.map((k) => {
      const tap = Math.floor(pointOf(k) / n);
      return taps === 1 ? Math.min(placeOf[tap], this.places[2 * tap + 1]) : Math.min(tap, length - 1 - tap);
    });
    const ranks = ranksOf(keys, length);
    const rows = new Int32Array(4 * frequencies.length);
    const factors = new Float64Array(5 * frequencies.length);
    const phases = Float64Array.of(1, 0, 0, 0);
    for (let i = 0; i < frequencies.length; i++) {
      const k = frequencies[i];
      const tap = Math.floor(pointOf(k) / n);
      const line = 4 * ranks[i];
      rows[line] = i;
      rows[line + 1] = tap;
      rows[line + 2] = step + Math.floor(k / step);
      rows[line + 3] = k % step;
      // Interpolation measures phase from the middle block, and flips the sign from one tap to the next.
      const half = (taps > 1 && (tap - lead) % 2 !== 0 ? -0.5 : 0.5) * amplitudes[i];
      if (middle > 0) writeTurn(BLOCK * middle * k, n, phases, 0);
      writeTurn((BLOCK * middle + LANES) * k, n, phases, 2);
      const at = 5 * ranks[i];
      factors[at] = half * (phases[0] + phases[3]);
      factors[at + 1] = half * (phases[1] - phases[2]);
      factors[at + 2] = half * (phases[0] - phases[3]);
      factors[at + 3] = half * (phases[1] + phases[2]);
      factors[at + 4] = (2 * (pointOf(k) - tap * n)) / n - 1;
    }
    this.rows = rows;
    this.factors = factors;
  }

  apply(x: Float64Array, out: Float64Array): void {
    kernels.dctFold(x, this.gains, this.start, this.grid);
    this.gridToRows(out);
  }

  applyTranspose(y: Float64Array, out: Float64Array): void {
    this.rowsToGrid(y);
    kernels.dctUnfold(this.grid, this.gains, this.start, out);
  }

  /** The products with a few distinct columns, whose entries go straight to their places on the grid. */
  restrictedTo(columns: Int32Array): [apply: VectorMap, applyTranspose: VectorMap] {
    const { n, grid, start } = this;
    const places = columns.map((j) => start + (j % 2 === 0 ? j / 2 : n - (j + 1) / 2));
    const scaled = new Float64Array(columns.length);
    const gains = scaled.map((_, i) => this.gains[Math.floor((places[i] - start) / BLOCK)] ?? 1);
    return [
      (x, out) => {
        kernels.multiply(x, gains, scaled);
        kernels.scatter(scaled, places, grid.fill(0));
        this.gridToRows(out);
      },
      (y, out) => {
        this.rowsToGrid(y);
        kernels.gather(grid, places, scaled);
        kernels.multiply(scaled, gains, out);
      },
    ];
  }

  private gridToRows(out: Float64Array): void {
    kernels.laneFft(this.radices, this.twiddles, this.grid);
    kernels.dctReadRows(this.rows, this.factors, this.places, this.turns, this.window, this.grid, out);
  }

  private rowsToGrid(y: Float64Array): void {
    kernels.dctSpreadRows(this.rows, this.factors, this.places, this.turns, this.window, this.grid, y);
    kernels.laneFftAdjoint(this.radices, this.twiddles, this.grid);
  }
}

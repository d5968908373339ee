// Axes are laid out here because uPlot's own cannot show zero on a log scale, or numbers as far out as 1e-300.
import { indicesBelow } from './select.js';
import { formatCount, formatNumber } from './text.js';

/** 'count' has whole ticks. 'auto' is 'log' for numbers that are never negative and span several decades. */
export type Scale = 'linear' | 'count' | 'log' | 'auto';

/** On a log axis, `min`, `max`, `zero` and the ticks' places are exponents of 10. */
export interface Axis {
  log: boolean;
  min: number;
  max: number;
  /** Where 0 is drawn. */
  zero: number;
  ticks: [place: number, label: string][];
  /** The significant digits that tell the values apart. */
  digits: number;
}

/** Few enough for their labels to fit across a phone. */
const MOST_STEPS = 5;
const MARGIN = 0.03;
const LEAST_LOG_RATIO = 300;

function extent(values: readonly number[]): [least: number, greatest: number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function roundStep(span: number): number {
  const decade = 10 ** Math.floor(Math.log10(span / MOST_STEPS));
  return decade * ([1, 2, 5].find((factor) => span <= (MOST_STEPS + 1) * factor * decade) ?? 10);
}

function multiplesWithin(min: number, max: number, step: number): number[] {
  const first = Math.ceil(min / step);
  return indicesBelow(Math.floor(max / step) - first + 1).map((i) => (first + i) * step);
}

function linearAxis(values: readonly number[], isCount: boolean): Axis {
  let [min, max] = values.length > 0 ? extent(values) : [0, 0];
  const size = Math.max(-min, max);
  if (max - min <= Math.max(1e-9 * size, 1e-300)) {
    const room = isCount || size < 1e-290 ? 1 : size / 10;
    [min, max] = [min === 0 ? 0 : min - room, max + room];
  }
  const margin = MARGIN * (max - min);
  [min, max] = [min - margin, max + margin];
  const digits = 5 + Math.max(0, Math.round(Math.log10(size / (max - min))));
  const step = Math.max(roundStep(max - min), isCount ? 1 : 0);
  const labelOf = (tick: number) => (isCount && tick < 1e6 ? formatCount(tick) : formatNumber(tick, digits));
  const places = multiplesWithin(isCount ? Math.max(min, 0) : min, max, step);
  const ticks = places.map((place): [number, string] => [place, labelOf(place)]);
  return { log: false, min, max, zero: 0, ticks, digits: isCount ? 15 : digits };
}

function logAxis(least: number, greatest: number, hasZero: boolean): Axis {
  const [low, high] = [Math.log10(least), Math.log10(greatest)];
  const step = Math.max(1, Math.ceil((high - low) / MOST_STEPS));
  const zero = low - Math.max(0.5, (high - low) / 7);
  const bottom = hasZero ? zero : low;
  const margin = MARGIN * (high - bottom);
  const decades = multiplesWithin(low - 1, high + margin, step);
  const factors = high - low < 2 ? [1, 2, 5] : high - low < 3 ? [1, 3] : [1];
  const ticks = decades
    .flatMap((decade) => factors.map((factor) => decade + Math.log10(factor)))
    .filter((exponent) => exponent >= low - margin && exponent <= high + margin)
    .map((exponent): [number, string] => [exponent, formatNumber(10 ** exponent, 1)]);
  if (hasZero) ticks.unshift([zero, '0']);
  return { log: true, min: bottom - margin, max: high + margin, zero, ticks, digits: 5 };
}

/** Anything larger has no finite distance from its negative, and so no place on an axis. */
export const isDrawable = (value: number): boolean => Math.abs(value) < 1e307;

/** An axis that holds every drawable value. Values within a decade of each other get a linear one. */
export function axisFor(values: readonly number[], scale: Scale): Axis {
  const drawable = values.filter(isDrawable);
  const positive = drawable.filter((value) => value > 0);
  if ((scale === 'log' || scale === 'auto') && positive.length > 0 && drawable.every((value) => value >= 0)) {
    const [least, greatest] = extent(positive);
    if (greatest / least >= (scale === 'log' ? 10 : LEAST_LOG_RATIO))
      return logAxis(least, greatest, positive.length < drawable.length);
  }
  return linearAxis(drawable, scale === 'count');
}

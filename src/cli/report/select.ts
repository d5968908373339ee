// Choices of the few entries of a long array that a page has room for.
import type { Vector } from '../../types.js';

export const indicesBelow = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** The middles of at most `most` equal parts of 0 to `count`. */
export function evenlySpaced(count: number, most: number): number[] {
  const parts = Math.min(count, most);
  return indicesBelow(parts).map((part) => Math.floor(((part + 0.5) * count) / parts));
}

/** The places of the `most` non-zeros of largest size, largest first. */
export function largestEntries(values: Vector, most: number): number[] {
  const kept: number[] = [];
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    if (!(size > 0)) continue;
    let place = kept.length;
    while (place > 0 && Math.abs(values[kept[place - 1]]) < size) place--;
    if (place === most) continue;
    kept.splice(place, 0, i);
    if (kept.length > most) kept.pop();
  }
  return kept;
}

/** The ends, and the places where each signal is least and greatest in each of `parts` stretches, in order. */
export function peakIndices(signals: readonly Vector[], parts: number): number[] {
  const { length } = signals[0];
  if (length <= 2 * parts) return indicesBelow(length);
  const kept = new Set([0, length - 1]);
  for (const signal of signals) {
    for (let part = 0; part < parts; part++) {
      const end = Math.floor(((part + 1) * length) / parts);
      let [least, greatest] = [-1, -1];
      for (let i = Math.floor((part * length) / parts); i < end; i++) {
        if (!Number.isFinite(signal[i])) continue;
        if (least < 0 || signal[i] < signal[least]) least = i;
        if (greatest < 0 || signal[i] > signal[greatest]) greatest = i;
      }
      if (least >= 0) kept.add(least).add(greatest);
    }
  }
  return [...kept].sort((a, b) => a - b);
}

const LONGEST_NAME = 200;

/** Rounds to significant digits, with an exponent only where plain digits would be long. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return String(value).replace('Infinity', '∞').replace('-', '−');
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e6);
  return (isPlain ? String(rounded) : rounded.toExponential().replace('+', '')).replaceAll('-', '−');
}

export const formatCount = (count: number): string => count.toLocaleString('en-US');

export const percent = (share: number): string => `${Number((100 * share).toFixed(2))}%`;

/** A cell that held a whole document must not become most of the page. */
export function shortened(name: string): string {
  if (name.length <= LONGEST_NAME) return name;
  return `${name.slice(0, LONGEST_NAME).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** The file's name for an item, or else its place from 1. */
export function nameAt(names: readonly string[] | undefined, index: number): string {
  return shortened(names?.[index] || `${index + 1}`);
}

import { completeMatrix } from 'quasinorm';

const CASES = [
  { size: 10, rank: 2, entries: 50, sigma: 0 },
  { size: 15, rank: 2, entries: 170, sigma: 0 },
  { size: 15, rank: 3, entries: 120, sigma: 0.1 },
  { size: 30, rank: 2, entries: 220, sigma: 0 },
  { size: 30, rank: 2, entries: 300, sigma: 0.5 },
];

export const title = "completion at p = 1 against Clarabel's least nuclear norm; worst of 2 seeds";
export const needsData = false;

export async function run(python) {
  const rows = [];
  for (const shape of CASES) {
    let gap = 0;
    for (const seed of [0, 1]) {
      const { observed, epsilon } = await python.call('completion.instance', { seed, ...shape });
      const { status, objective } = completeMatrix({ observed, epsilon }, { p: 1 });
      const optimum = await python.call('completion.least_nuclear_norm', { observed, epsilon });
      gap = Math.max(gap, status === 'converged' ? Math.abs(objective / optimum - 1) : Infinity);
    }
    rows.push({ ...shape, gap: gap.toExponential(1), target: '<= 1e-4', met: gap <= 1e-4 });
  }
  return rows;
}

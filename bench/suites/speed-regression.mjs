import { racePaths } from '../support/paths.mjs';

export const title =
  "a path of 30 values of lambda against skglm's, with an intercept on neither side; medians of 3";
export const needsData = false;

export async function run(python) {
  const rows = [];
  for (const [design, source] of [
    ['dense 500x5000', 'dense'],
    ['sparse 20000x100000', 'scattered'],
  ])
    rows.push(
      ...(await racePaths(python, design, await python.call(`regression.${source}`, { seed: 0 }), 3)),
    );
  return rows;
}

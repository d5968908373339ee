import { racePaths } from '../support/paths.mjs';

export const title = 'as speed-regression, on 120 rows of 200 standardised gene expressions; medians of 101';
export const needsData = true;

export async function run(python) {
  return racePaths(python, 'eyedata', await python.call('regression.eyedata'), 101);
}

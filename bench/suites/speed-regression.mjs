import { racePaths } from '../support/paths.mjs';

export const title =
  "a path of 30 values of lambda against skglm's, with an intercept on neither side; medians of 3";
export const needsData = false;

export async function run(python) {
  return [
    ...(await racePaths(python, 'dense 500x5000', await python.call('regression.dense', { seed: 0 }), 3)),
    ...(await racePaths(
      python,
      'sparse 20000x100000',
      await python.call('regression.scattered', { seed: 0 }),
    )),
  ];
}

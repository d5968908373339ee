import { fitRegression, regressionPath } from 'quasinorm';

export const title =
  "the objective at p = 1 over scikit-learn's, minus 1; worst of 3 values of lambda, with and without an intercept";
export const needsData = false;

export async function run(python) {
  const designs = {
    wide: await python.call('regression.dense', { seed: 0, rows: 60, cols: 150, count: 8 }),
    tall: await python.call('regression.dense', { seed: 1, rows: 300, cols: 40, count: 8 }),
    sparse: await python.call('regression.scattered', {
      seed: 2,
      rows: 300,
      cols: 100,
      count: 20,
      density: 0.05,
    }),
  };
  const rows = [];
  for (const [design, { A, b: responses }] of Object.entries(designs)) {
    for (const family of ['gaussian', 'logistic']) {
      const b = family === 'gaussian' ? responses : responses.map((response) => Number(response > 0.5));
      let worst = 0;
      for (const intercept of [false, true]) {
        const [top] = regressionPath({ A, b, family, intercept }, { p: 1, maxIterations: 1 }).lambdas;
        for (const weight of [0.5 * top, 0.1 * top, 0.03 * top]) {
          const fit = fitRegression({ A, b, family, intercept, lambda: weight }, { p: 1 });
          const answer = { coefficients: fit.coefficients, offset: fit.intercept };
          const gap = await python.call('regression.l1_gap', { A, b, weight, family, intercept, ...answer });
          worst = Math.max(worst, fit.status === 'converged' ? Math.abs(gap) : Infinity);
        }
      }
      rows.push({ design, family, gap: worst.toExponential(1), target: '<= 1e-6', met: worst <= 1e-6 });
    }
  }
  return rows;
}

import { crossValidate, predict } from 'quasinorm';

const [PARTS, REPEATS] = [10, 3];

export const title = `crossValidate beside the lasso, scored on rows that it never saw: ${PARTS} outer folds, ${REPEATS} shuffles`;
export const needsData = true;

function select({ A, b }, rows) {
  return { A: rows.map((i) => A.data.subarray(i * A.cols, (i + 1) * A.cols)), b: rows.map((i) => b[i]) };
}

export async function run(python) {
  const rows = [];
  for (const [name, family] of [
    ['eyedata', 'gaussian'],
    ['heart_scale', 'logistic'],
  ]) {
    const data = await python.call(`datasets.${name}`);
    const all = [...data.b.keys()];
    for (const p of [0.5, 0.9, 1]) {
      let [error, kept] = [0, 0];
      for (let seed = 0; seed < REPEATS; seed++) {
        const turns = await python.call('regression.shuffled', { seed, size: all.length });
        for (let part = 0; part < PARTS; part++) {
          const [training, test] = [false, true].map((isHeld) =>
            select(
              data,
              all.filter((i) => (turns[i] % PARTS === part) === isHeld),
            ),
          );
          const fit = crossValidate({ ...training, family, intercept: true, standardize: true }, { p });
          for (const [i, value] of predict(fit, test.A).entries())
            error += family === 'gaussian' ? (value - test.b[i]) ** 2 : Number(value !== test.b[i]);
          kept += fit.support.length;
        }
      }
      const measure = family === 'gaussian' ? 'mean squared error' : 'error rate';
      rows.push({
        data: name,
        p,
        measure,
        'held out': (error / REPEATS / all.length).toPrecision(3),
        'variables kept': (kept / REPEATS / PARTS).toFixed(1),
      });
    }
  }
  return rows;
}

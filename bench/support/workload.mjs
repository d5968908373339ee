// Prints the milliseconds of an import and of one solve of each kind, on the addon that the environment names.
const began = performance.now();
const { completeMatrix, fitClassifier, nativeInfo, partialDct, recoverSparse, regressionPath, svd } =
  await import('quasinorm');
const times = { import: performance.now() - began };
nativeInfo();
times['import and first call'] = performance.now() - began;

const scatter = (k) => ((((Math.sin(k + 1) * 43758.5453) % 1) + 1) % 1) - 0.5;
const matrix = (rows, cols, entry = scatter) => ({
  rows,
  cols,
  data: Float64Array.from({ length: rows * cols }, (_, k) => entry(k)),
});
const sumOfColumns = ({ rows, cols, data }, count) =>
  Float64Array.from({ length: rows }, (_, i) =>
    data.subarray(i * cols, i * cols + count).reduce((sum, entry, j) => sum + entry * (1 + j / count), 0),
  );

const [wide, square, tall] = [matrix(256, 1024), matrix(200, 200), matrix(600, 150)];
const b = sumOfColumns(wide, 40);
const noisy = b.map((entry, i) => entry + 0.1 * scatter(-i - 2));
const lowRank = (i, j) =>
  [1, 2, 3, 4, 5].reduce((sum, c) => sum + scatter(5 * i + c) * scatter(-5 * j - c), 0);
const observed = matrix(1000, 1000, (k) =>
  scatter(k + 0.5) < -0.46 ? lowRank(Math.floor(k / 1000), k % 1000) : NaN,
);
const frequencies = [...Array(2 ** 16).keys()].filter((k) => scatter(k) < -0.375);
const samples = frequencies.map((k) => Math.cos((Math.PI * k * 40.5) / 2 ** 16));
const labels = sumOfColumns(tall, 20).map(Math.sign);

const WORK = {
  recoverSparse: () => recoverSparse({ A: wide, b }),
  'recoverSparse, DCT': () =>
    recoverSparse({ A: partialDct(2 ** 16, frequencies), b: samples }, { maxIterations: 30 }),
  fitClassifier: () => fitClassifier({ features: tall, labels, maxLoss: 0.1 }, { p: 1 }),
  regressionPath: () => regressionPath({ A: wide, b: noisy }),
  completeMatrix: () => completeMatrix({ observed, epsilon: 0 }),
  svd: () => svd(square),
};
for (const [name, work] of Object.entries(WORK)) {
  times[name] = Infinity;
  for (let run = 0; run < 5; run++) {
    const start = performance.now();
    work();
    times[name] = Math.min(times[name], performance.now() - start);
  }
}
console.log(JSON.stringify(times));

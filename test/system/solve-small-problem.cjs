// Solves one small problem, checks the answer, and prints the instruction set that did it.
// Nothing but the package is loaded, so this also runs under an emulator and beside an installed copy.
const assert = require('node:assert/strict');
const { nativeInfo, polynomialRoots, recoverSparse } = require('quasinorm');

const [rows, cols] = [20, 40];
const A = Array.from({ length: rows }, (_, i) =>
  Array.from({ length: cols }, (_, j) => Math.sin((i * cols + j) ** 2)),
);
const truth = new Float64Array(cols);
truth[3] = 2;
truth[17] = -1;
truth[31] = 0.5;
const b = A.map((row) => row.reduce((sum, entry, j) => sum + entry * truth[j], 0));

function assertClose(actual, expected, what) {
  assert.ok(Math.abs(actual - expected) <= 1e-5, `${what} is ${actual}; expected ${expected}`);
}

for (const p of [0.5, 1]) {
  const { status, x } = recoverSparse({ A, b }, { p });
  assert.equal(status, 'converged');
  for (let j = 0; j < cols; j++) assertClose(x[j], truth[j], `x[${j}] at p = ${p}`);
}

// Eigen's decompositions use the most standard-library code, which is what the variants could share.
const epsilon = 0.1;
assertClose(recoverSparse({ A, b, epsilon }).residual, epsilon, 'the residual under a bound');
assertClose(Math.max(...polynomialRoots([1, -6, 11, -6]).real), 3, 'the largest root');

console.log(nativeInfo().isa);

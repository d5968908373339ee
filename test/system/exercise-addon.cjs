// Uses each family of kernels once, checks the answers, and prints which binary did it, as JSON.
// Nothing but the package is loaded, so this runs on any runtime, emulated or not, and beside an installed copy.
const assert = require('node:assert/strict');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');
const quasinorm = require('quasinorm');
const { readMatrix } = require('quasinorm/io');

const table = (rows, cols, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => entry(i, j)));
const scrambled = (rows, cols) => table(rows, cols, (i, j) => Math.sin((i * cols + j) ** 2));
const sum = (count, term) => Array.from({ length: count }, (_, k) => term(k)).reduce((a, b) => a + b);
const times = (A, x) => A.map((row) => sum(x.length, (j) => row[j] * x[j]));

function assertClose(actual, expected, tolerance, what) {
  assert.equal(actual.length, expected.length, `the length of ${what}`);
  const error = Math.max(...Array.from(actual, (value, i) => Math.abs(value - expected[i])));
  assert.ok(error <= tolerance, `${what} is off by ${error}`);
}

function solve() {
  const A = scrambled(20, 40);
  const truth = Object.assign(new Array(40).fill(0), { 3: 2, 17: -1, 31: 0.5 });
  const b = times(A, truth);
  for (const p of [0.5, 1]) {
    const { status, x } = quasinorm.recoverSparse({ A, b }, { p });
    assert.equal(status, 'converged');
    assertClose(x, truth, 1e-5, `x at p = ${p}`);
  }
  // Eigen's decompositions use the most standard-library code, which is what the variants could share.
  assertClose([quasinorm.recoverSparse({ A, b, epsilon: 0.1 }).residual], [0.1], 1e-5, 'the residual');
  assertClose(quasinorm.polynomialRoots([1, -6, 11, -6]).real.sort(), [1, 2, 3], 1e-9, 'a root');
}

function decompose() {
  const n = 64;
  const A = scrambled(n, n);
  const { U, singularValues, V } = quasinorm.svd(A);
  const product = table(n, n, (i, j) =>
    sum(n, (k) => U.data[i * n + k] * singularValues[k] * V.data[j * n + k]),
  );
  assertClose(product.flat(), A.flat(), 1e-11, 'the product of the SVD');
  for (const { data } of [U, V]) {
    const gram = table(n, n, (i, j) => sum(n, (k) => data[k * n + i] * data[k * n + j]));
    assertClose(gram.flat(), table(n, n, (i, j) => Number(i === j)).flat(), 1e-11, "a factor's Gram matrix");
  }
}

function complete() {
  const full = table(12, 12, (i, j) => (2 + Math.sin(i)) * (2 + Math.cos(j)));
  const observed = table(12, 12, (i, j) => ((i + 2 * j) % 5 === 0 ? null : full[i][j]));
  const result = quasinorm.completeMatrix({ observed, epsilon: 0 });
  assert.equal(result.rank, 1);
  assertClose(quasinorm.toDense(result).data, full.flat(), 1e-4, 'the completion');
}

function regress() {
  const A = scrambled(40, 6);
  const truth = [0, 2, 0, 0, -3, 0];
  const fit = quasinorm.fitRegression({ A, b: times(A, truth), lambda: 0.1 });
  assert.deepEqual([...fit.support], [1, 4]);
  assertClose(fit.coefficients, truth, 1e-2, 'a coefficient');
}

/** The kernel throws a C++ exception, which needs the unwinder. No public function lets bad lengths through. */
function refuse() {
  const { kernels } = require(path.join(require.resolve('quasinorm'), '..', '..', 'lib', 'addon.js'));
  assert.throws(() => kernels.dot(new Float64Array(2), new Float64Array(3)), { code: 'KERNEL_ARGUMENT' });
  assert.equal(kernels.dot(Float64Array.of(1, 2), Float64Array.of(3, 4)), 11);
}

async function read() {
  const folder = mkdtempSync(path.join(tmpdir(), 'quasinorm-'));
  try {
    const rows = [...scrambled(30, 3), [1e-310, -1.7976931348623157e308, 0.1]];
    writeFileSync(path.join(folder, 'A.csv'), ['a,b,c', ...rows].join('\n'));
    const { names, data } = await readMatrix(path.join(folder, 'A.csv'));
    assert.deepEqual(names, ['a', 'b', 'c']);
    assert.deepEqual([...data], rows.flat());
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function exercise() {
  for (const check of [solve, decompose, complete, regress, refuse, read]) await check();
  const { isa, prebuilt } = quasinorm.nativeInfo();
  const loaded = Object.keys(require.cache).find((file) => file.endsWith('.node'));
  console.log(JSON.stringify({ isa, prebuilt, binary: loaded?.split(path.sep).slice(-2).join('/') }));
}

exercise().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});

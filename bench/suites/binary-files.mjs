import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { QuasinormError } from 'quasinorm';
import { binaryFormatOf, npyPieces, readBinary } from '../../dist/src/io/binary/index.js';
import { loadModel, saveModel } from '../../dist/src/io/model.js';
import { openSource } from '../../dist/src/io/source.js';
import { fromRoot } from '../../scripts/support/paths.mjs';

export const title = '.npy, .npz and MAT-files against NumPy and SciPy, entry for entry';
export const needsData = false;

const SETTINGS = { maxBytes: 2 ** 32, note() {} };

function denseOf({ rows, cols, data, row, col, values }) {
  if (data) return { rows, cols, data };
  const sums = new Float64Array(rows * cols);
  for (const [k, value] of values.entries()) sums[row[k] * cols + col[k]] += value;
  return { rows, cols, data: sums };
}

/** By name. A file that is refused has none. */
async function realMatrices(file) {
  const source = await openSource(file, SETTINGS.maxBytes);
  try {
    const { variables } = await readBinary(source, binaryFormatOf(source.head), SETTINGS);
    return Object.fromEntries(
      await Promise.all(variables.map(async ({ name, load }) => [name, denseOf(await load())])),
    );
  } catch (error) {
    if (error instanceof QuasinormError) return {};
    throw error;
  } finally {
    await source.close();
  }
}

const isSame = (ours, theirs) =>
  ours?.rows === theirs.rows &&
  ours.cols === theirs.cols &&
  ours.data.every((entry, k) => Object.is(entry, theirs.data[k]));

async function compareGroup(python, group, files) {
  let [matrices, withoutMatrix, disagreements] = [0, 0, 0];
  for (const file of files) {
    const ours = await realMatrices(file);
    const theirs = Object.entries(await python.call('binary_files.real_matrices', { path: file }));
    matrices += theirs.length;
    if (theirs.length === 0) withoutMatrix++;
    if (
      Object.keys(ours).length === theirs.length &&
      theirs.every(([name, matrix]) => isSame(ours[name], matrix))
    )
      continue;
    disagreements++;
    console.log(`  ${file} is read differently.`);
  }
  const row = { group, files: files.length, matrices, 'files with none': withoutMatrix, disagreements };
  return files.length > 0 ? { ...row, target: 0, met: disagreements === 0 && matrices > 0 } : row;
}

/** What the product writes, as Python reads it. */
async function compareWritten(python, folder) {
  const file = path.join(folder, 'written');
  const matrix = { rows: 3, cols: 2, data: Float64Array.of(1, -0, Infinity, 5e-324, 0.1, -7) };
  const verdicts = [];
  for (const isVector of [false, true]) {
    writeFileSync(file, Buffer.concat([...npyPieces(matrix, isVector)]));
    verdicts.push(
      isDeepStrictEqual(
        await python.call('binary_files.load', { path: file }),
        isVector ? matrix.data : matrix,
      ),
    );
  }
  const model = await loadModel(fromRoot('test', 'fixtures', 'models', 'v1', 'lp.model'));
  const page = fromRoot('docs', 'saved-models.md');
  for (const x of [model.x, model.x.map((_, k) => 1 / k)]) {
    await saveModel(file, { ...model, x });
    verdicts.push(
      isDeepStrictEqual(await python.call('binary_files.model_field', { page, path: file, keys: ['x'] }), x),
    );
  }
  const disagreements = verdicts.filter((isEqual) => !isEqual).length;
  return {
    group: 'written .npy and models',
    files: verdicts.length,
    disagreements,
    target: 0,
    met: disagreements === 0,
  };
}

export async function run(python) {
  const folder = mkdtempSync(path.join(tmpdir(), 'quasinorm-'));
  try {
    const rows = [];
    for (const [group, files] of Object.entries(await python.call('binary_files.files', { folder })))
      rows.push(await compareGroup(python, group, files));
    return [...rows, await compareWritten(python, folder)];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

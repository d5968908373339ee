import { chmodSync, readdirSync, statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { recoverSparse } from '../../src/index.js';
import { writeAtomically } from '../../src/io/atomic.js';
import { readMatrix, writeMatrix } from '../../src/io/index.js';
import { workspace } from '../support/command-line.js';

const { folder, path, write, read } = workspace();
const refusal = (code, words) => ({ code, message: expect.stringContaining(words) });

describe('readMatrix and writeMatrix', () => {
  it.each(['csv', 'TSV', 'mtx', 'npy', 'json', 'csv.gz', 'npy.gz'])(
    'round-trip every form of matrix as .%s',
    async (extension) => {
      const file = path(`matrix.${extension}`);
      await writeMatrix(file, [
        [1 / 3, -2e-300, 5],
        [0, 1e300, -7],
      ]);
      expect(await readMatrix(file)).toEqual({
        rows: 2,
        cols: 3,
        data: Float64Array.of(1 / 3, -2e-300, 5, 0, 1e300, -7),
      });
      await writeMatrix(file, Float32Array.of(0.5, 2));
      expect(await readMatrix(file)).toEqual({ rows: 2, cols: 1, data: Float64Array.of(0.5, 2) });
      await writeMatrix(file, {
        rows: 2,
        cols: 3,
        row: [0, 0, 1, 1],
        col: [0, 2, 1, 2],
        values: [1, 1, 1, 1],
      });
      expect([...recoverSparse({ A: await readMatrix(file), b: [1, 1] }).support]).toEqual([2]);
    },
  );

  it('keep names and words, and refuse a word among numbers', async () => {
    write('words.csv', 'size,kind\n1,spam\n2,ham\n');
    const table = await readMatrix(path('words.csv'));
    expect(table).toMatchObject({ names: ['size', 'kind'], text: [{ column: 1, levels: ['spam', 'ham'] }] });
    await writeMatrix(path('again.csv'), table);
    expect(await readMatrix(path('again.csv'))).toEqual(table);
    write('typo.csv', 'a,b\n1,2\n3,4o\n5,6\n');
    await expect(readMatrix(path('typo.csv'))).rejects.toMatchObject(
      refusal('INVALID_INPUT', 'line 3, column 2'),
    );
  });

  it('skip a row of units under the header', async () => {
    write('units.csv', 'size,mass,price\n-,kg,$\n1,2,3\n');
    expect(await readMatrix(path('units.csv'))).toMatchObject({ rows: 1, names: ['size', 'mass', 'price'] });
  });

  it('refuse what they cannot do', async () => {
    await expect(readMatrix(folder)).rejects.toMatchObject(refusal('FILE_ERROR', 'folder'));
    await expect(readMatrix(path('lost.csv'), { delimeter: ';' })).rejects.toMatchObject(
      refusal('INVALID_INPUT', 'delimeter'),
    );
    await expect(writeMatrix(path('a.csv'), [[1], [2, 3]])).rejects.toMatchObject(
      refusal('INVALID_INPUT', 'matrix[1]'),
    );
  });

  it('refuse gzip data that are cut short, over the limit, or a bomb', async () => {
    const packed = gzipSync('0,0\n'.repeat(2 ** 20));
    write('cut.csv.gz', packed.subarray(0, -9));
    await expect(readMatrix(path('cut.csv.gz'))).rejects.toMatchObject(refusal('INVALID_INPUT', 'cut short'));
    write('bomb.csv.gz', Buffer.concat(Array.from({ length: 200 }, () => packed)));
    await expect(readMatrix(path('bomb.csv.gz'), { maxBytes: 1e6 })).rejects.toMatchObject(
      refusal('LIMIT_EXCEEDED', 'maxBytes'),
    );
    await expect(readMatrix(path('bomb.csv.gz'))).rejects.toMatchObject(
      refusal('LIMIT_EXCEEDED', '200 times'),
    );
  });
});

it('a write that fails leaves the old file and nothing else, and one that works keeps its mode', async () => {
  write('old.txt', 'old');
  chmodSync(path('old.txt'), 0o662);
  const before = readdirSync(folder);
  function* failing() {
    yield 'half';
    throw new Error('interrupted');
  }
  await expect(writeAtomically(path('old.txt'), failing())).rejects.toMatchObject(
    refusal('FILE_ERROR', 'interrupted'),
  );
  expect([read('old.txt'), readdirSync(folder)]).toEqual(['old', before]);
  const { mode } = statSync(path('old.txt'));
  await writeAtomically(path('old.txt'), ['new']);
  expect([read('old.txt'), statSync(path('old.txt')).mode]).toEqual(['new', mode]);
});

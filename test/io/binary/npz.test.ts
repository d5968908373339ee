import { describe, expect, it } from 'vitest';
import { npy, npyOf, packed, sparseNpz, zip } from './builders.js';
import { dense, expectRefused, list, loadAll, sparse } from './reading.js';

describe('.npz', () => {
  it('lists what it cannot read, with the reason', async () => {
    const bytes = zip({
      'größe.npy': npy('u1', [7]),
      'z.npy': npyOf('<c8', [0]),
      '__MACOSX/._z.npy': Buffer.of(0),
    });
    expect(await loadAll(bytes)).toEqual({ größe: dense(1, 1, [7]) });
    expect([...((await list(bytes)).unreadable ?? [])]).toEqual([['z', expect.stringContaining('complex')]]);
  });

  it('checks the CRC of a member when it is loaded', async () => {
    const bytes = zip({ 'a.npy': npy('u1', [1]), 'b.npy': npy('u1', [...Buffer.from('data')]) });
    bytes[bytes.indexOf('data')]++;
    const [a, b] = (await list(bytes)).variables;
    expect(await a.load()).toEqual(dense(1, 1, [1]));
    await expect(b.load()).rejects.toThrow('sample:b: It is damaged or cut short: its CRC does not match');
  });

  it.each([
    ['Export the sheet as CSV', zip({ 'xl/workbook.xml': Buffer.of(0) })],
    ['Export the sheet as CSV', zip({ 'content.xml': Buffer.of(0) })],
    ['Unzip it', zip({ 'data.csv': Buffer.of(0) })],
    ['empty archive', zip({})],
  ])('refuses another zip with "%s"', (words, bytes) => expectRefused(bytes, words));
});

describe("SciPy's sparse .npz", () => {
  const data = npy('f4', [5, 6, 7]);
  const csr = { data, indices: npy('i4', [1, 0, 2]), indptr: npy('i4', [0, 1, 3]) };
  const byRows = sparse(2, 3, [0, 1, 1], [1, 0, 2], [5, 6, 7]);
  const blocks = { indices: npy('i4', [1]), indptr: npy('i4', [0, 1]) };
  const block = sparse(2, 4, [0, 0, 1, 1], [2, 3, 2, 3], [1, 2, 3, 4]);

  it.each([
    ['csr', [2, 3], csr, byRows],
    ['csc', [3, 2], csr, sparse(3, 2, [1, 0, 2], [0, 1, 1], [5, 6, 7])],
    ['coo', [2, 3], { data, row: npy('i8', [0, 1, 1]), col: csr.indices }, byRows],
    ['coo', [2, 3], { data, coords: npy('i4', [0, 1, 1, 1, 0, 2], [2, 3]) }, byRows],
    [
      'coo',
      [4],
      { data, coords: npy('i4', [0, 1, 3], [1, 3]) },
      sparse(4, 1, [0, 1, 3], [0, 0, 0], [5, 6, 7]),
    ],
    ['bsr', [2, 4], { ...blocks, data: npy('i2', [1, 2, 3, 4], [1, 2, 2]) }, block],
    ['bsr', [2, 4], { ...blocks, data: npyOf('<i2', [1, 2, 2], packed('i2', [1, 3, 2, 4]), true) }, block],
    [
      'dia',
      [2, 3],
      { data: npy('f8', [9, 5, 7, 6, 9, 9], [2, 3]), offsets: npy('i4', [1, -1]) },
      sparse(2, 3, [0, 1, 1], [1, 2, 0], [5, 7, 6]),
    ],
  ])('reads %s of shape %j', async (format, shape, parts, wanted) => {
    expect(await loadAll(sparseNpz(format, shape, parts))).toEqual({ '': wanted });
  });

  it('keeps arrays that were added beside the matrix', async () => {
    expect(await loadAll(sparseNpz('csr', [2, 3], { ...csr, y: npy('i1', [1, -1]) }))).toEqual({
      data: byRows,
      y: dense(2, 1, [1, -1]),
    });
  });

  it.each([
    ['column index 3', { indices: npy('i4', [1, 0, 3]) }],
    ['column index -1', { indices: npy('i4', [1, 0, -1]) }],
    ['column index 4294967296', { indices: npy('i8', [1, 0, 2 ** 32]) }],
    ['do not rise', { indptr: npy('i4', [0, 3, 2]) }],
    ['do not rise', { indptr: npy('i4', [1, 2, 3]) }],
    ['declares 4 entries', { indptr: npy('i4', [0, 1, 4]) }],
    ['2 index pointers', { indptr: npy('i4', [0, 3]) }],
    ['3 values but 2 indices', { indices: npy('i4', [1, 0]) }],
    ['complex', { data: npyOf('<c16', [3]) }],
    ['3 dimensions', { shape: npy('i8', [2, 3, 4]) }],
  ])('refuses with "%s"', (words, change) =>
    expectRefused(sparseNpz('csr', [2, 3], { ...csr, ...change }), words),
  );
});

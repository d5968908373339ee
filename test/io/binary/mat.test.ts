import { describe, expect, it } from 'vitest';
import { binaryFormatOf } from '../../../src/io/binary/index.js';
import { CLASS, FLAG, MatWriter, packed } from './builders.js';
import { dense, expectRefused, list, loadAll, sparse } from './reading.js';

describe.each([false, true])('a MAT-file, big-endian %s', (isBig) => {
  const mat = new MatWriter(isBig);
  const withValues = (values: Buffer, flags?: number, row = [1, 0, 1]) =>
    mat.file(mat.sparse('S', [2, 3], row, [0, 1, 1, 3], values, flags));
  const wanted = (values: number[]) => ({ S: sparse(2, 3, [1, 0, 1], [0, 2, 2], values) });

  it('reads a sparse matrix with spare room', async () => {
    expect(await loadAll(withValues(mat.numbers('f8', [5, 6, 7, 0]), CLASS.sparse, [1, 0, 1, 99]))).toEqual(
      wanted([5, 6, 7]),
    );
  });

  it.each([
    ['MATLAB', CLASS.sparse, mat.element(9, Buffer.of(1, 1, 1))],
    ['SciPy', CLASS.sparse, mat.numbers('u1', [1, 1, 1])],
    ['Octave', CLASS.uint8, mat.numbers('f8', [1, 1, 1])],
  ])('reads a sparse logical as %s writes it', async (_, arrayClass, values) => {
    expect(await loadAll(withValues(values, arrayClass | FLAG.logical))).toEqual(wanted([1, 1, 1]));
  });

  it('lists what it cannot read, and skips the state of objects', async () => {
    const one = mat.numbers('u1', [1]);
    const bytes = mat.file(
      mat.compressed(mat.array('c', CLASS.cell, [1, 1], mat.dense('', [1, 1], [1]))),
      mat.array('s', CLASS.struct, [1, 1]),
      mat.array('t', CLASS.char, [1, 1], one),
      mat.array('z', CLASS.double | FLAG.complex, [1, 1], one, one),
      mat.array('table', CLASS.opaque, undefined),
      mat.dense('cube', [2, 2, 2], []),
      mat.array('mask', CLASS.uint8 | FLAG.logical, [1, 1], one),
      mat.array('', CLASS.uint8, [1, 1], one),
    );
    expect(await loadAll(bytes)).toEqual({ mask: dense(1, 1, [1]) });
    const reasons = { c: 'cell', s: 'struct', t: 'text', z: 'complex', table: 'object', cube: '2 x 2 x 2' };
    expect([...((await list(bytes)).unreadable ?? [])]).toEqual(
      Object.entries(reasons).map(([name, words]) => [name, expect.stringContaining(words)]),
    );
  });

  it('takes the last of a repeated name, and says so', async () => {
    const notes: string[] = [];
    const bytes = mat.file(mat.dense('x', [1, 1], [1]), mat.dense('x', [1, 1], [2]));
    expect(await loadAll(bytes, { note: (note) => notes.push(note) })).toEqual({ x: dense(1, 1, [2]) });
    expect(notes).toEqual([expect.stringContaining("'x' more than once")]);
  });

  it('inflates a variable, and checks its checksum, only when it is loaded', async () => {
    const bytes = mat.file(
      mat.compressed(
        mat.dense(
          'x',
          [2000, 1],
          Array.from({ length: 2000 }, (_, k) => Math.sin(k)),
        ),
      ),
    );
    bytes[bytes.length - 1] ^= 1;
    const [x] = (await list(bytes)).variables;
    await expect(x.load()).rejects.toThrow(/^sample:x: It is damaged.*incorrect data check/);
  });

  it.each([
    ['is 2 x 2 but holds 3', mat.file(mat.dense('x', [2, 2], [1, 2, 3]))],
    ['no valid dimensions', mat.file(mat.dense('x', [-1, -1], [1]))],
    [
      'more data follow',
      mat.file(mat.array('x', CLASS.double, [1, 1], mat.numbers('f8', [1]), mat.numbers('f8', [2]))),
    ],
    ['row index 2', withValues(mat.numbers('f8', [5, 6, 7]), CLASS.sparse, [1, 0, 2])],
    ['declares 3 entries but holds 2', withValues(mat.numbers('f8', [5, 6]))],
    ['no variables', mat.file()],
    [
      'version 4',
      Buffer.concat([mat.words(isBig ? 1000 : 0, 1, 1, 0, 2), Buffer.from('x\0'), packed('f8', [1], isBig)]),
    ],
  ])('refuses with "%s"', (words, bytes) => expectRefused(bytes, words));
});

describe('files that look like data but are not read', () => {
  const HDF5 = '\x89HDF\r\n\x1a\n';
  const OCTAVE = '# Created by Octave 8.4.0\n# name: x\n# type: matrix\n# rows: 1\n# columns: 2\n 1 2\n';

  it.each([
    [
      "7.3 (HDF5), which is not read. Load it in MATLAB or Octave, and save it again with save('data.mat', '-v7')",
      `${'MATLAB 7.3 MAT-file'.padEnd(124)}\0\x02IM`.padEnd(512) + HDF5,
    ],
    ['an HDF5 file', HDF5],
    ["Octave's own format", 'Octave-1-L\0'],
    ["Octave's own format", OCTAVE + OCTAVE],
    ["Octave's own format", OCTAVE.replace('matrix', 'sparse matrix')],
    ['Export the sheet as CSV', '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1'],
  ])('says "%s"', (words, text) => expectRefused(Buffer.from(text, 'latin1'), words));

  it.each([
    '',
    'PK,dose\n1,2\n',
    'MATLAB,Octave\n1,2\n',
    `${'A'.repeat(126)}IM\n1\n`,
    '0,0,0,0\n'.repeat(40),
    OCTAVE,
  ])('leaves the text %# to the text readers', (text) => {
    const wide = Buffer.from(text, 'utf16le');
    expect([Buffer.from(text), wide, Buffer.from(wide).swap16()].map(binaryFormatOf)).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });
});

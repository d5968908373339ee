import { describe, expect, it } from 'vitest';
import { cellsOf, list, read, table } from './support.js';

const mtx = (kind: string, body: string) =>
  `%%MatrixMarket matrix ${kind}\n% a comment\n${body.replaceAll('/', '\n')}\n`;

describe('Matrix Market', () => {
  it.each([
    [
      'coordinate real general',
      '2 3 2/1 3 1.5D0//2 1 -2',
      [
        [0, 0, 1.5],
        [-2, 0, 0],
      ],
    ],
    [
      'coordinate pattern symmetric',
      '2 2 2/1 1/2 1',
      [
        [1, 1],
        [1, 0],
      ],
    ],
    [
      'Coordinate Integer Skew-Symmetric',
      '2 2 1/2 1 3',
      [
        [0, -3],
        [3, 0],
      ],
    ],
    ['coordinate real general', '1 2 0', [[0, 0]]],
    [
      'array real general',
      '2 3/1/2/3/4/5/6',
      [
        [1, 3, 5],
        [2, 4, 6],
      ],
    ],
    [
      'array real symmetric',
      '2 2/1/2/3',
      [
        [1, 2],
        [2, 3],
      ],
    ],
    [
      'array real skew-symmetric',
      '3 3/1/2/3',
      [
        [0, -1, -2],
        [1, 0, -3],
        [2, 3, 0],
      ],
    ],
  ])('reads %s', async (kind, body, cells) => {
    expect(cellsOf(await read(mtx(kind, body), { name: 'misnamed.csv' }))).toEqual(cells);
  });

  it.each([
    ['coordinate complex general', '1 1 1/1 1 1 0', /line 1: .*complex/],
    ['coordinate real general', '1000000000 1000000000 1/1 1 1', /over the limit/],
    ['array real general', '1000000 1000000/1', /over the limit/],
    ['coordinate real general', '9 9 200000000/1 1 1', /line 4: .*after 1 of its 200000000/],
    ['array real general', '20000 20000/1', /cut short/],
    ['coordinate real general', '2 2 1/1 1 1/2 2 1', /line 5: .*more than/],
    ['coordinate real general', '2 2 2/1 1 1/1 3 1', /line 5, column 2/],
    ['coordinate real general', '2 2 1/0 1 1', /line 4, column 1/],
    ['coordinate real general', '2 2 1/1.5 1 1', /line 4, column 1/],
    ['coordinate real general', '2 2 1/1 1', /line 4, column 3/],
    ['coordinate real general', '2 2 1/1 1 1,5', /--decimal/],
    ['coordinate real symmetric', '2 2 2/2 1 1/1 2 1', /\(2, 1\) and its mirror/],
    ['array real symmetric', '2 3/1', /square/],
  ])('refuses %s with %s', async (kind, body, message) => {
    await expect(read(mtx(kind, body))).rejects.toThrow(message);
  });

  it('does not take a file with no banner for a table', async () => {
    await expect(read('2 2 1\n1 1 5\n', { name: 'A.MTX.GZ' })).rejects.toThrow('--format table');
  });
});

describe('LIBSVM', () => {
  it.each([
    [
      '# made today\n+1 qid:3 1:0.5 3:2 # first\n-1\n2 2:1e1\n',
      [
        [0.5, 0, 2],
        [0, 0, 0],
        [0, 10, 0],
      ],
    ],
    [
      '1 1:5\r-1\t0:6 \r2 1:7 0:8',
      [
        [0, 5],
        [6, 0],
        [8, 7],
      ],
    ],
  ])('reads %j', async (file, cells) => {
    const contents = await read(file);
    expect(cellsOf(contents)).toEqual(cells);
    expect(contents).toMatchObject({ labels: Float64Array.of(1, -1, 2) });
  });

  it.each([
    ['1 1:1 2:', /line 3, column 3/],
    ['1,2 1:1', /line 3, column 1/],
    ['1 2:1 2:3', /line 3: Index 2 comes twice/],
    ['1 9999999999:1', /over the limit/],
  ])('refuses %j', async (line, message) => {
    await expect(read(`1 1:1\n1 1:1\n${line}\n`)).rejects.toThrow(message);
  });
});

describe('JSON', () => {
  it.each<[string, unknown[][], string[]?]>([
    ['[1, null, 3]', [[1], [NaN], [3]]],
    [
      '[\n[1, NaN],\n[-Infinity, "4"]]',
      [
        [1, NaN],
        [-Infinity, 4],
      ],
    ],
    ['[["a", "b"], [1, 2]]', [[1, 2]], ['a', 'b']],
    [
      '[{"x": 1, "y": "ham"}, {"y": "NaN spam"}]',
      [
        [1, 'ham'],
        [NaN, 'NaN spam'],
      ],
      ['x', 'y'],
    ],
    ['{"x": 1}\n{"x": 2}\n', [[1], [2]], ['x']],
    [JSON.stringify({ rows: 1, cols: 2, data: Float64Array.of(3, 4) }), [[3, 4]]],
    ['{"rows": 1, "cols": 2, "row": [0], "col": [1], "values": [5]}', [[0, 5]]],
  ])('reads %j', async (file, cells, names) => {
    const found = await table(file);
    expect([found.cells, found.names]).toEqual([cells, names]);
  });

  it('lists variables, and says why others cannot be read', async () => {
    const { variables, unreadable } = await list('{"A": [[1, 2]], "b": [3], "about": "a test"}');
    expect(variables).toMatchObject([
      { name: 'A', rows: 1, cols: 2 },
      { name: 'b', rows: 1, cols: 1 },
    ]);
    expect(unreadable?.get('about')).toMatch(/^Expected an array/);
  });

  it.each([
    ['[[1, 2],\n [3, x]]', /line 2, column 6/],
    ['[[1, 2],\n [3', /line 2, column 4: .*cut short/],
    ['[[1, 2], [3]]', /Row 2/],
    ['[1, "oops"]', /Row 2, column 1/],
    ['{"rows": 1e9, "cols": 1e9, "data": []}', /over the limit/],
    ['{"rows": 2, "cols": 2, "data": [1]}', /1 entries, not 4/],
    ['{"rows": 1, "cols": 2, "row": [1], "col": [1], "values": [5]}', /row\[0\]/],
  ])('refuses %j', async (file, message) => {
    await expect(read(file)).rejects.toThrow(message);
  });
});

import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { identifySystem, simulate } from '../../src/index.js';
import { readMatrix } from '../../src/io/index.js';
import { expectNear } from '../support/checks.js';
import { csv, workspace } from '../support/command-line.js';
import { Random } from '../support/instances.js';

const { run, succeed, json, refuse, write, read, path } = workspace();

describe('recover', () => {
  write(
    'A.MTX.GZ',
    gzipSync('%%MatrixMarket matrix coordinate pattern general\n2 3 4\n1 1\n1 3\n2 2\n2 3\n'),
  );
  write('b.csv', '1,1\n');

  it('writes x in the format of the extension', async () => {
    expect(succeed('recover A.MTX.GZ b.csv --out x.npy')).toContain('column 3 (1)');
    expectNear((await readMatrix(path('x.npy'))).data, [0, 0, 1]);
  });

  it('picks variables, and exits with 1 if it has not converged', () => {
    write('both.json', '{"A": [[1], [1]], "b": [0, 2], "other": [[1, 2], [3, 4]]}');
    const { status, stdout, stderr } = run('recover both.json:A both.json:b --epsilon 1 --json');
    expect([status, JSON.parse(stdout).status]).toEqual([1, 'infeasible']);
    expect(stderr).toContain('1.41421');
    refuse('recover both.json:C both.json:b', 'no variable C', 'A (2 x 1)');
  });
});

describe('complete', () => {
  const cells = [
    ['ann', 'up', 1],
    ['ann', 'it', 2],
    ['bob', 'up', 2],
  ];

  it('fills a table, and keeps its names', () => {
    write('table.csv', 'who,up,it,void\nann,1,2,\nbob,2,NA,?\nTotal,3,2,0\n');
    expect(run('complete table.csv --out filled.csv').stderr).toContain('column void');
    const [header, , last] = read('filled.csv')
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
    expect([header, last[0], Number(last[2])]).toEqual([
      ['who', 'up', 'it', 'void'],
      'bob',
      expect.closeTo(4, 9),
    ]);
  });

  it.each([
    [cells, 'bob,it'],
    [[['user', 'film', 'stars'], ...cells], 'bob,it'],
    [[['rating', 'item', 'user'], ...cells.map((cell) => cell.toReversed())], 'bob,it'],
    [
      [
        ['é', 'up', 1],
        ['é'.normalize('NFD'), 'it', 2],
        ['bob', 'up', 2],
      ],
      'bob,it',
    ],
    [
      [
        [0, 0, 1],
        [0, 1, 2],
        [1, 0, 2],
      ],
      '1,1',
    ],
    [
      [
        [1, 1, 1],
        [1, 2, 2],
        [2, 1, 2],
      ],
      '2,2',
    ],
    [
      [
        [70_001, 5, 1],
        [70_001, 900, 2],
        [3, 5, 2],
      ],
      '3.0,900',
    ],
  ])('reads the triplets %j, and predicts by id', (lines, pair) => {
    write('triplets.csv', csv(lines));
    expect(json('complete triplets.csv --triplets --save cells.model').U.rows).toBe(2);
    expect(json('predict cells.model -', `${pair}\n`).predictions).toEqual([expect.closeTo(4, 9)]);
  });

  it('predicts for pairs under a header or beside an index, with ids of either kind', () => {
    write('pivot.csv', 'userId,1,2\n7,1,2\n9,2,\n');
    write('named.csv', csv(cells));
    succeed('complete pivot.csv --header --save pivot.model');
    succeed('complete named.csv --triplets --save named.model');
    for (const [model, pairs] of [
      ['pivot', 'a,b\n9,2\n'],
      ['pivot', ',a,b\n0,9,2\n'],
      ['named', 'item,user\nit,bob\n'],
    ])
      expect(json(`predict ${model}.model -`, pairs).predictions).toEqual([expect.closeTo(4, 9)]);
    write('unsure.csv', 'who,what\nbob,it\n');
    refuse('predict named.model unsure.csv', '--header');
  });

  it('does not take triplets for a table in silence', () => {
    write('unsaid.csv', '1,1,1\n1,2,2\n2,1,2\n');
    refuse('complete unsaid.csv', '--triplets');
  });
});

describe('identify', () => {
  const input = new Random(1).normals(200);
  const output = simulate({ stateSpace: { A: [[0.5]], B: [1], C: [1], D: 0 } }, input);

  it('skips a clock, and its saved model simulates as in memory', () => {
    write(
      'log.csv',
      csv([['time', 'valve', 'level'], ...Array.from(input, (u, t) => [t / 10, u, output[t]])]),
    );
    expect(succeed('identify log.csv --save tank.model --report tank.html')).toMatch(
      /from valve to level.*Poles +0\.5\n/s,
    );
    expect(json('predict tank.model -', 'level,valve\n0,1\n0,2\n0,3\n').predictions).toEqual([
      ...simulate(identifySystem({ input, output }), [1, 2, 3]),
    ]);
  });

  it('reads signals saved as rows, in the order given', () => {
    write('rows.txt', csv([[...output], [...input]], ' '));
    expect(json('identify rows.txt --input 2 --output 1').poles.real).toEqual([expect.closeTo(0.5, 6)]);
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { QuasinormError } from '../../../lib/error.js';
import type { DenseContents } from '../../../src/io/contents.js';
import { csvPieces, jsonPieces, matrixMarketPieces } from '../../../src/io/text/index.js';
import { parsePlainRows } from '../../../src/io/text/plain-rows.js';
import { Random } from '../../../src/linalg/random.js';
import { cellsOf, list, read, table } from './support.js';

const RUNS = { seed: 1, numRuns: 120 };
const written = (pieces: Iterable<string>) => [...pieces].join('');
const exactly = <Item>(length: number, item: fc.Arbitrary<Item>) =>
  fc.array(item, { minLength: length, maxLength: length });

const number = fc.oneof(
  fc.double(),
  fc.integer({ min: -1, max: 3 }),
  fc.constantFrom(NaN, -0, 1.234, Infinity),
);
const shape = fc.record({ rows: fc.integer({ min: 1, max: 5 }), cols: fc.integer({ min: 1, max: 4 }) });
const dense = shape.chain((size) =>
  exactly(size.rows * size.cols, number).map((data) => ({ ...size, data: Float64Array.from(data) })),
);
const sparse = shape.chain((size) =>
  fc.array(fc.tuple(fc.nat(size.rows - 1), fc.nat(size.cols - 1), number)).map((entries) => ({
    ...size,
    row: Int32Array.from(entries, (entry) => entry[0]),
    col: Int32Array.from(entries, (entry) => entry[1]),
    values: Float64Array.from(entries, (entry) => entry[2]),
  })),
);

describe('what is written reads back exactly', () => {
  it.each([
    ['CSV', csvPieces, dense],
    ['TSV', (matrix: DenseContents) => csvPieces(matrix, '\t'), dense],
    ['Matrix Market', matrixMarketPieces, fc.oneof(dense, sparse)],
    ['JSON', jsonPieces, fc.oneof(dense, sparse)],
  ])('as %s', async (_, pieces, matrices) => {
    const roundTrips = async (matrix, chunk) => {
      expect({ ...(await read(written(pieces(matrix)), { chunk })), lineOf: undefined }).toEqual({
        ...matrix,
      });
    };
    await fc.assert(fc.asyncProperty(matrices, fc.integer({ min: 1, max: 99 }), roundTrips), RUNS);
  });

  it('as CSV from triplets', async () => {
    const unsigned = (cells) => cells.flat().map((cell) => cell + 0);
    const roundTrips = async (matrix) => {
      expect(unsigned((await table(written(csvPieces(matrix)))).cells)).toEqual(unsigned(cellsOf(matrix)));
    };
    await fc.assert(fc.asyncProperty(sparse, roundTrips), RUNS);
  });

  it.each([
    ['CSV', csvPieces],
    ['JSON', jsonPieces],
  ])('as %s with names and text', async (_, pieces) => {
    const word = fc
      .string({ unit: fc.constantFrom(...'é1 ,;"\'=-@#[\n\t') })
      .map((start) => `${start}x`.trim().replace(/\n\s+\n/g, '\n\n'));
    const roundTrips = async (names: string[], levels: string[]) => {
      const data = Float64Array.from(levels.flatMap((_, i) => [i, -i - 0.5]));
      const matrix = { rows: levels.length, cols: 2, data, names, text: [{ column: 0, levels }] };
      expect(await read(written(pieces(matrix)))).toMatchObject(matrix);
    };
    await fc.assert(
      fc.asyncProperty(exactly(2, word), fc.uniqueArray(word, { minLength: 1 }), roundTrips),
      RUNS,
    );
  });

  it('as LIBSVM', async () => {
    const finite = fc.double({ noNaN: true }).map((value) => value + 0);
    const roundTrips = async (rows: number[][]) => {
      const lines = rows.map(([label, ...row]) =>
        [label, ...row.map((value, j) => `${j + 1}:${value}`)].join(' '),
      );
      const found = await read(lines.join('\n'));
      expect(cellsOf(found)).toEqual(rows.map((row) => row.slice(1)));
      expect(found).toMatchObject({ labels: Float64Array.from(rows, (row) => row[0]) });
    };
    await fc.assert(fc.asyncProperty(fc.array(exactly(4, finite), { minLength: 1 }), roundTrips), RUNS);
  });
});

it('writes no formula for a spreadsheet to run', () => {
  const text = [{ column: 0, levels: ['=1+1', '-1', '@a'] }];
  const matrix = { rows: 3, cols: 2, data: Float64Array.of(0, -2, 1, -3, 2, -4), names: ['+a', 'b'], text };
  expect(written(csvPieces(matrix))).toBe(`"'+a",b\n"'=1+1",-2\n-1,-3\n"'@a",-4\n`);
});

describe('the native parser', () => {
  function parse(text: string): number | undefined {
    const out = new Float64Array(1);
    const shape = { isText: new Uint8Array(1), delimiter: ',', mark: '.' };
    return parsePlainRows(Buffer.from(`${text}\n`), new Int32Array(1), shape, out) === 1 ? out[0] : undefined;
  }

  it('rounds as JavaScript does, and seldom gives up', () => {
    const random = new Random(3);
    const count = 300 * RUNS.numRuns;
    let declined = 0;
    for (let k = 0; k < count; k++) {
      const value =
        random.normal() * 10 ** Math.round(k % 2 ? 590 * (random.uniform() - 0.5) : 4 * random.normal());
      const text = k % 3 ? value.toExponential(k % 25) : value.toPrecision(1 + (k % 23));
      const parsed = parse(text);
      if (parsed === undefined) declined++;
      else if (parsed !== Number(text)) expect.fail(`${text} was read as ${parsed}.`);
    }
    expect(declined).toBeLessThan(count / 100);
  });

  it('leaves ties and the ends of the range to be read right', async () => {
    const texts = [
      '9007199254740993',
      '9007199254740995',
      '9007199254740993.0000000001',
      '4503599627370496.5',
      '4503599627370497.5',
      '1e23',
      '0.99999999999999999999',
      '18446744073709551616',
      '2.2250738585072011e-308',
      '4.9e-324',
      '1e-400',
      '1.7976931348623157e308',
      '1.8e308',
      '-0.0',
      `0.${'0'.repeat(40)}1`,
    ];
    expect((await table(`x\n1.5\n${texts.join('\n')}`)).cells.flat()).toEqual([1.5, ...texts.map(Number)]);
  });

  it.each(['1e', '1e+', '-', '.', '1.2.3', '0x10', '1 2', '1_0', '--1', '"1', 'nano', '1.2345678:9'])(
    'declines %j',
    (text) => {
      expect(parse(text)).toBeUndefined();
    },
  );
});

it('ends in a result or a QuasinormError on damaged files', async () => {
  const samples = [
    'Title\nid,"a, b",kind\n1,2.5,spam\n2,NA,"h""am"\n3,1e3,spam\n',
    '1,5;2\n3;4,25\n',
    '"a" "b"\n"1" 5 6\n"2" 7 8\n',
    '%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1.5\n3 3 2\n',
    '%%MatrixMarket matrix array real general\n2 1\n1\n2\n',
    '1 1:0.5 3:2\n-1 qid:1 2:1\n',
    '{"A":{"rows":1,"cols":2,"row":[0],"col":[1],"values":[5]},"b":[{"x":1},{"x":NaN}],"c":[[1],[2]]}',
  ];
  const random = new Random(4);
  const below = (size: number) => Math.floor(random.uniform() * size);
  const inserts = [...',;"\n\r\t #%:-.e09[]{}\0\xff\\', '', '99999', 'NaN'];
  for (let round = 0; round < 20 * RUNS.numRuns; round++) {
    let text = samples[round % samples.length];
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const at = below(text.length);
      text = text.slice(0, at) + inserts[below(inserts.length)] + text.slice(at + [0, 1, 1, 9, 99][below(5)]);
    }
    try {
      const textColumns = round % 5 === 0 ? [0, 1] : undefined;
      for (const { load } of (await list(Buffer.from(text, 'latin1'), { textColumns })).variables) {
        const found = await load();
        if ('data' in found) expect(found.data.length).toBe(found.rows * found.cols);
      }
    } catch (error) {
      if (!(error instanceof QuasinormError)) throw new Error(JSON.stringify(text), { cause: error });
    }
  }
});

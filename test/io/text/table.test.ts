import { describe, expect, it } from 'vitest';
import { read, table } from './support.js';

const CLEAN = 'größe,€,kind\n1.5,-2000.25,spam\n0.125,4,not spam\n7,,spam\n';
const NAMES = ['größe', '€', 'kind'];
const CELLS = [
  [1.5, -2000.25, 'spam'],
  [0.125, 4, 'not spam'],
  [7, NaN, 'spam'],
];
const european = CLEAN.replaceAll(',', ';').replaceAll('.', ',');
const quoteAll = (text: string) => text.replace(/[^,\n]+/g, '"$&"');
/** More rows than are sampled. */
const many = (row: string) => row.repeat(3000);

describe('a table saved another way', () => {
  it.each<[string, string | Buffer]>([
    ['clean', CLEAN],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['in big-endian UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['in windows-1252', Buffer.from(CLEAN.replace('€', '\x80'), 'latin1')],
    ['with CR LF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with CR CR LF', CLEAN.replaceAll('\n', '\r\r\n')],
    ['with no last line end', CLEAN.trim()],
    ['with the end mark of DOS', `${CLEAN}\x1a`],
    ['with tabs', CLEAN.replaceAll(',', '\t')],
    ['with bars', CLEAN.replaceAll(',', ' | ')],
    ['with blanks', CLEAN.replace('not spam', '"$&"').replace(',,', ',NA,').replaceAll(',', ' \t ')],
    ['with decimal commas', european],
    ['with grouped thousands', european.replace('2000', '2.000')],
    ['with a declared delimiter', `sep=;\n${european}`],
    ['with quoted decimal commas', quoteAll(CLEAN).replaceAll('.', ',')],
    ['all quoted', quoteAll(CLEAN)],
    ['with a title', `Results, 2024\n\n${CLEAN}`],
    ['with padded titles', `Results,,\n2024,,\n,,\n${CLEAN}`],
    ['with units', CLEAN.replace('\n', '\n[m],(EUR),\n')],
    ['with comments', `# made today\n${CLEAN}% the end\n`],
    ['with its header as a comment', `# ${CLEAN}`],
    ['with empty rows', CLEAN.replaceAll('\n', '\n,,\n \n')],
    ['with trailing delimiters', CLEAN.replaceAll('\n', ',\n')],
    ['with trailing delimiters below the header', CLEAN.replaceAll('spam\n', 'spam,\n')],
    ["with Fortran's exponents", CLEAN.replace('1.5', '0.15D+01')],
    ...['NA', 'NaN', '?', '#N/A', 'null', '""'].map((gap): [string, string] => [
      `with ${gap} for a gap`,
      CLEAN.replace(',,', `,${gap},`),
    ]),
  ])('reads the same %s', async (_, file) => {
    for (const chunk of [1, 7, 1000])
      expect(await table(file, { chunk })).toMatchObject({ names: NAMES, cells: CELLS });
  });
});

describe('the header', () => {
  it.each<[string, string[] | undefined, unknown[][]]>([
    [
      '1,2\n3,4\n',
      undefined,
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [
      '0,1,2\n3,4,5\n',
      undefined,
      [
        [0, 1, 2],
        [3, 4, 5],
      ],
    ],
    [
      '1.5,spam\n2,ham\n',
      undefined,
      [
        [1.5, 'spam'],
        [2, 'ham'],
      ],
    ],
    ['1 2 3', undefined, [[1, 2, 3]]],
    ['0\n0.5\n', undefined, [[0], [0.5]]],
    ['spam\nham\nham\n', undefined, [['spam'], ['ham'], ['ham']]],
    [
      'My data\n1,2,3\n4,5,6\n',
      undefined,
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
    ],
    [
      'Item 1\t5\nItem 2\t6\n',
      undefined,
      [
        ['Item 1', 5],
        ['Item 2', 6],
      ],
    ],
    [
      '1::2::5\n3::4::1\n',
      undefined,
      [
        [1, 2, 5],
        [3, 4, 1],
      ],
    ],
    ['0,5\n1,05\n', undefined, [[0.5], [1.05]]],
    ['y\n1,5\n2,25\n', ['y'], [[1.5], [2.25]]],
    ['y\n1\n""\n3\n', ['y'], [[1], [NaN], [3]]],
    ['kind\nspam\nham\nspam\n', ['kind'], [['spam'], ['ham'], ['spam']]],
    ['a,b\n1,2\n', ['a', 'b'], [[1, 2]]],
    [
      ',a\n0,1.5\n1,2\n',
      ['', 'a'],
      [
        [0, 1.5],
        [1, 2],
      ],
    ],
    [
      '"a" "b"\n"1" 5 6\n"2" 7 8\n',
      ['', 'a', 'b'],
      [
        [1, 5, 6],
        [2, 7, 8],
      ],
    ],
    [
      'a\tb\nx\t5\t6\ny\t7\t8\n',
      ['', 'a', 'b'],
      [
        ['x', 5, 6],
        ['y', 7, 8],
      ],
    ],
    ['0,1,2\n0.5,1.5,2.5\n', ['0', '1', '2'], [[0.5, 1.5, 2.5]]],
    ['0\n1.0\n0.5\n', ['0'], [[1], [0.5]]],
    [
      '0,1\n3,spam\n4,ham\n',
      ['0', '1'],
      [
        [3, 'spam'],
        [4, 'ham'],
      ],
    ],
    [
      ',0,1\n0,5,6\n1,7,8\n',
      ['', '0', '1'],
      [
        [0, 5, 6],
        [1, 7, 8],
      ],
    ],
    [
      'id,2019,2020\n1,5,9\n2,7,3\n',
      ['id', '2019', '2020'],
      [
        [1, 5, 9],
        [2, 7, 3],
      ],
    ],
    [
      'land,2019,2020\nUK,5,9\nUS,7,3\n',
      ['land', '2019', '2020'],
      [
        ['UK', 5, 9],
        ['US', 7, 3],
      ],
    ],
    [
      '#,a\n1,5\n2,7\n',
      ['#', 'a'],
      [
        [1, 5],
        [2, 7],
      ],
    ],
    [
      'id,a\n#a1,5\n#b2,7\n',
      ['id', 'a'],
      [
        ['#a1', 5],
        ['#b2', 7],
      ],
    ],
  ])('of %j is %j', async (file, names, cells) => {
    const found = await table(file);
    expect([found.names, found.cells]).toEqual([names, cells]);
  });

  it('is not looked for in columns of ids', async () => {
    const found = await table('ann,007,4\n1,7,5\n2,007,3\n', { textColumns: [0, 1] });
    expect(found.cells).toEqual([
      ['ann', '007', 4],
      ['1', '7', 5],
      ['2', '007', 3],
    ]);
    expect(found.text?.map(({ example }) => example)).toEqual([{ line: 1, value: 'ann' }, undefined]);
  });
});

describe('an ambiguous table', () => {
  it.each([
    ['1,234\n5,678\n', '--decimal', { decimal: ',' }, [[1.234], [5.678]]],
    [
      '1,234\n5,678\n',
      '--delimiter',
      { delimiter: ',' },
      [
        [1, 234],
        [5, 678],
      ],
    ],
    [
      '1,5 spam\n2,5 ham\n',
      '--delimiter',
      { delimiter: ' ' },
      [
        [1.5, 'spam'],
        [2.5, 'ham'],
      ],
    ],
    ['1,234;5\n', '--decimal', { decimal: '.' }, [[1234, 5]]],
    ['1.234;5\n', '--decimal', { decimal: ',' }, [[1234, 5]]],
    ['0,1,2\n5,1,1\n', '--header', { header: true }, [[5, 1, 1]]],
    [
      '0,1,2\n5,1,1\n',
      '--no-header',
      { header: false },
      [
        [0, 1, 2],
        [5, 1, 1],
      ],
    ],
    [
      '2 3\n1 2 4\n4 5 6\n',
      '--skip 1',
      { skip: 1 },
      [
        [1, 2, 4],
        [4, 5, 6],
      ],
    ],
  ] as const)('%j names %s, which settles it', async (file, flag, settings, cells) => {
    await expect(read(file)).rejects.toThrow(flag);
    expect((await table(file, settings)).cells).toEqual(cells);
  });

  it('tells of its guesses, and of nothing else', async () => {
    const file = Buffer.from('Title\n\xe8,b\n1,2\n,\n3,4\n', 'latin1');
    expect((await table(file)).notes.join()).toMatch(/windows-1252.*line 1 was skipped.*empty rows.*line 4/);
    expect((await table(file, { encoding: 'windows-1250' })).names).toEqual(['č', 'b']);
    expect((await table(CLEAN)).notes).toEqual([]);
  });
});

describe('a faulty table', () => {
  it.each<[string, string | Buffer, RegExp]>([
    ['a word far down', `${many('1.5,2\n')}3,oops\n`, /^data, line 3001, column 2: 'oops'/],
    ['a word near the top', 'a,b\n1,2\n3,oops\n4,5\n', /line 3, column 2/],
    ['a slip in the first row', '1.5x,2\n3,4\n5,6\n', /line 1, column 1/],
    ["a spreadsheet's error", `${many('1.5,2\n')}#DIV/0!,1\n`, /line 3001, column 1/],
    ['a slip at the top of one column', 'y\n1.5x\n2\n3\n', /line 2, column 1/],
    ['a header alone', 'a,b,c\n', /no rows/],
    ['a short row', 'a,b,c\r\n1,2,3\r\n\r\n4,5,6\r\n7,8', /line 5, column 3/],
    ['a long row', `${many('1.5,2\n')}1,2,3\n`, /line 3001, column 3/],
    ['decimal commas between commas', 'a,b\n1,5,2,5\n3,5,4,5\n', /line 1: .*2 fields/],
    ['two decimal marks', '1,5;2\n2.5;3\n', /line 2, column 1.*--decimal/],
    ['an open quote', 'a,b\n1,x\n2,"y\n3,z\n', /line 3: A quote/],
    [
      'two encodings',
      Buffer.concat([Buffer.from('é,b\n'), Buffer.from('\xe9,1\n', 'latin1')]),
      /line 2.*--encoding/,
    ],
    ['half a character', Buffer.from('\ufeff1,2\n', 'utf16le').subarray(0, -1), /cut short/],
    ['binary bytes', Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), /not text/],
    ['nothing', ' \n\n', /empty/],
  ])('is refused for %s', async (_, file, message) => {
    for (const chunk of [9, 1e6])
      await expect(read(file, { chunk })).rejects.toMatchObject({
        code: 'INVALID_INPUT',
        message: expect.stringMatching(message),
      });
  });

  it('is refused past the limit on size', async () => {
    await expect(read(many('1.5,2\n'), { maxBytes: 10_000 })).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
    });
  });
});

describe('what first shows beyond the sample', () => {
  it.each([
    ['a decimal comma', `${many('1;2\n')}1,5;2\n3,5;4\n`, [1, 2], [3.5, 4]],
    ['an entry in the last column', `${many('1.5,2,\n')}3,4,5\n`, [1.5, 2, NaN], [3, 4, 5]],
    ['text in an empty column', `${many('1.5,,2\n')}3,late,5\n`, [1.5, NaN, 2], [3, 'late', 5]],
  ])('is read: %s', async (_, file, first, last) => {
    const { cells } = await table(file);
    expect([cells[0], cells[2999], cells.at(-1)]).toEqual([first, first, last]);
  });
});

it('knows the line of each row', async () => {
  const { lineOf, cells } = await table('a,b\n\n1,"x\n\n""y"""\n2,z\n# note\n3,z\n4,z\n');
  expect([0, 1, 2, 3].map((row) => lineOf?.(row))).toEqual([3, 6, 8, 9]);
  expect(cells[0]).toEqual([1, 'x\n\n"y"']);
});

it('takes an accent for the same however it is composed', async () => {
  expect((await table('1.5,\u00e9\n2,e\u0301\n')).text?.[0].levels).toEqual(['\u00e9']);
});

it('keeps many ids apart', async () => {
  const ids = Array.from({ length: 6000 }, (_, i) => String((i * 7919) % 2500));
  const { data, text } = await table(ids.map((id) => `${id},1.5\n`).join(''), { textColumns: [0] });
  expect(ids.map((_, i) => text?.[0].levels[data[2 * i]])).toEqual(ids);
  expect(text?.[0].levels).toHaveLength(2500);
});

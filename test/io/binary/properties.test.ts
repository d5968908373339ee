import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { QuasinormError } from '../../../lib/error.js';
import { npyPieces } from '../../../src/io/binary/index.js';
import { byColumn, CLASS, type Code, MatWriter, npy, npyOf, packed, sparseNpz, zip } from './builders.js';
import { dense, expectRefused, loadAll, sparse } from './reading.js';

const SEED = 5;
const between = (min: number, max: number) => fc.integer({ min, max });
const ENTRIES: Record<Code, fc.Arbitrary<number>> = {
  b1: between(0, 1),
  i1: between(-128, 127),
  u1: between(0, 255),
  i2: between(-32768, 32767),
  u2: between(0, 65535),
  i4: fc.integer(),
  u4: between(0, 2 ** 32 - 1),
  i8: fc.maxSafeInteger(),
  u8: fc.maxSafeNat(),
  f4: fc.float(),
  f8: fc.double(),
};

const samples = fc
  .tuple(fc.constantFrom(...(Object.keys(ENTRIES) as Code[])), between(0, 5), between(0, 5))
  .chain(([code, rows, cols]) =>
    fc.record({
      matrix: fc
        .array(ENTRIES[code], { minLength: rows * cols, maxLength: rows * cols })
        .map((entries) => ({ code, rows, cols, entries })),
      isBig: fc.boolean(),
      isFortran: fc.boolean(),
      isDeflated: fc.boolean(),
      isZip64: fc.boolean(),
      version: between(1, 3),
      name: fc.stringMatching(/^[a-z]{1,12}$/),
    }),
  );

describe('round trips', () => {
  it('of a full matrix through every format', () =>
    fc.assert(
      fc.asyncProperty(
        samples,
        async ({ matrix: { code, rows, cols, entries }, isBig, isFortran, version, name, ...options }) => {
          const [wanted, columns, mat] = [
            dense(rows, cols, entries),
            byColumn(entries, rows, cols),
            new MatWriter(isBig),
          ];
          const single = npyOf(
            `${isBig ? '>' : '<'}${code}`,
            [rows, cols],
            packed(code, isFortran ? columns : entries, isBig),
            isFortran,
            version,
          );
          const array = mat.dense(name, [rows, cols], columns, code);
          const written = Buffer.concat([
            ...npyPieces({ rows, cols, data: Float64Array.from(entries) }, false),
          ]);
          for (const bytes of [single, written]) expect(await loadAll(bytes)).toEqual({ '': wanted });
          for (const bytes of [
            zip({ [`${name}.npy`]: single }, options),
            mat.file(options.isDeflated ? mat.compressed(array) : array),
          ])
            expect(await loadAll(bytes)).toEqual({ [name]: wanted });
        },
      ),
      { seed: SEED, numRuns: 100 },
    ));

  it('of a sparse matrix through .npz and MAT', () =>
    fc.assert(
      fc.asyncProperty(samples, async ({ matrix: { code, rows, cols, entries }, isBig, ...options }) => {
        const places = entries.map((_, k) => k).filter((k) => entries[k] > 0);
        const [row, col, values] = [
          places.map((k) => k % rows),
          places.map((k) => Math.floor(k / rows)),
          places.map((k) => entries[k]),
        ];
        const starts = Array.from({ length: cols + 1 }, (_, j) => col.filter((own) => own < j).length);
        const [wanted, mat] = [sparse(rows, cols, row, col, values), new MatWriter(isBig)];
        const parts = { data: npy(code, values), indices: npy('i4', row), indptr: npy('i8', starts) };
        expect(await loadAll(sparseNpz('csc', [rows, cols], parts, options))).toEqual({ '': wanted });
        expect(
          await loadAll(mat.file(mat.sparse('S', [rows, cols], row, starts, mat.numbers(code, values)))),
        ).toEqual({ S: wanted });
      }),
      { seed: SEED, numRuns: 100 },
    ));
});

const mat = new MatWriter();
const SIX = [1, 2, 3, 4, 5, 6];
const [FULL, SPARSE] = [
  mat.dense('x', [2, 3], SIX),
  mat.sparse('S', [2, 2], [1, 0], [0, 1, 2], mat.numbers('f8', [5, 6])),
];
const CSR = { data: npy('f8', [5, 6]), indices: npy('i4', [1, 0]), indptr: npy('i4', [0, 1, 2]) };

describe.each([
  ['a .npy', 'npy', npy('f8', SIX, [2, 3]), false],
  ['a zip64 .npz', 'npz', zip({ 'x.npy': npy('f8', SIX) }, { isDeflated: true, isZip64: true }), true],
  ['a sparse .npz', 'npz', sparseNpz('csr', [2, 2], CSR), true],
  ['a full MAT', 'mat', mat.file(FULL), false],
  ['a sparse MAT', 'mat', mat.file(SPARSE), false],
  ['a compressed MAT', 'mat', mat.file(mat.compressed(SPARSE)), true],
] as const)('damage to %s', (_, format, whole, hasChecksum) => {
  const outcomeOf = (bytes: Buffer) => loadAll(bytes, { note() {} }, format).catch((error) => error);

  it('is refused wherever it is cut', async () => {
    for (let length = 0; length < whole.length; length++)
      expect(await outcomeOf(whole.subarray(0, length)), `${length} bytes`).toBeInstanceOf(QuasinormError);
  });

  it(`ends in a refusal or in ${hasChecksum ? 'the same' : 'a'} matrix`, async () => {
    const original = await loadAll(whole);
    const change = fc.tuple(
      between(format === 'mat' ? 124 : 0, whole.length - 1),
      fc.oneof(between(0, 255), between(0, 20)),
    );
    for (const changes of fc.sample(fc.array(change, { minLength: 1, maxLength: 3 }), {
      seed: SEED,
      numRuns: 200,
      unbiased: true,
    })) {
      const bytes = Buffer.from(whole);
      for (const [at, byte] of changes) bytes[at] = byte;
      const outcome = await outcomeOf(bytes);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(QuasinormError);
      else if (hasChecksum) expect(outcome).toEqual(original);
    }
  });
});

describe('limits', () => {
  const huge = [1e9, 1e9];
  const long = Array(1000).fill(0);

  it.each([
    ['.npy', npyOf('<f8', huge)],
    ['.npz', zip({ 'x.npy': npyOf('<f8', huge) })],
    ['sparse .npz', sparseNpz('csr', huge, CSR)],
    ['MAT', mat.file(mat.compressed(mat.dense('x', huge, [1])))],
    ['sparse MAT', mat.file(mat.array('S', CLASS.sparse, huge))],
  ])('refuse a billion by a billion in a %s', (_, bytes) =>
    expectRefused(bytes, '1000000000 x 1000000000', 'LIMIT_EXCEEDED'),
  );

  it('refuse what would take more than maxBytes as doubles', async () => {
    for (const bytes of [
      npy('u1', long),
      zip({ 'x.npy': npy('u1', long) }),
      mat.file(mat.dense('x', [1000, 1], long, 'u1')),
    ])
      await expectRefused(bytes, '8000 bytes', 'LIMIT_EXCEEDED', { maxBytes: 7999 });
  });

  it('refuse a bomb by its declared size, before inflating it', async () => {
    const header = npyOf('<f8', [2 ** 14, 2 ** 13]);
    const array = Buffer.concat([
      mat.words(14, 2 ** 30 + 56),
      mat.dense('x', [2 ** 14, 2 ** 13], []).subarray(8),
    ]);
    for (const bytes of [
      zip({ 'x.npy': header }, { isDeflated: true, declared: header.length + 2 ** 30 }),
      mat.file(mat.compressed(array)),
    ])
      await expectRefused(bytes, 'expands more than', 'LIMIT_EXCEEDED');
  });

  it('stop inflating at the declared size', async () => {
    const [single, zeros] = [npy('f8', [1]), Buffer.alloc(2 ** 20)];
    const archive = zip(
      { 'x.npy': Buffer.concat([single, zeros]) },
      { isDeflated: true, declared: single.length },
    );
    for (const bytes of [archive, mat.file(mat.compressed(Buffer.concat([FULL, zeros])))])
      await expectRefused(bytes, 'more than the size that it declares');
  });

  it('refuse too many variables', () =>
    expectRefused(mat.file(...Array(10_001).fill(FULL)), '10000 variables', 'LIMIT_EXCEEDED'));
});

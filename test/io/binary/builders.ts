// Writers for the binary formats, which share no code with the readers.
import { crc32, deflateRawSync, deflateSync } from 'node:zlib';

type Entries = readonly (number | bigint)[];

const SETTERS = {
  b1: 'setUint8',
  i1: 'setInt8',
  u1: 'setUint8',
  i2: 'setInt16',
  u2: 'setUint16',
  i4: 'setInt32',
  u4: 'setUint32',
  i8: 'setBigInt64',
  u8: 'setBigUint64',
  f4: 'setFloat32',
  f8: 'setFloat64',
} as const;
export type Code = keyof typeof SETTERS;

export function packed(code: Code, entries: Entries, isBig = false): Buffer {
  const width = Number(code[1]);
  const view = new DataView(new ArrayBuffer(width * entries.length));
  for (const [k, entry] of entries.entries())
    view[SETTERS[code]](k * width, (/[iu]8/.test(code) ? BigInt(entry) : entry) as never, !isBig);
  return Buffer.from(view.buffer);
}

export function byColumn(entries: readonly number[], rows: number, cols: number): number[] {
  return entries.map((_, k) => entries[(k % rows) * cols + Math.floor(k / rows)]);
}

export function npyWith(dictionary: string, data: Buffer = Buffer.alloc(0), version = 1): Buffer {
  const length = packed(version === 1 ? 'u2' : 'u4', [dictionary.length + 1]);
  return Buffer.concat([
    Buffer.from('\x93NUMPY', 'latin1'),
    Buffer.of(version, 0),
    length,
    Buffer.from(`${dictionary}\n`),
    data,
  ]);
}

export function npyOf(
  descr: string,
  shape: readonly number[],
  data?: Buffer,
  isFortran = false,
  version = 1,
): Buffer {
  const tuple = `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
  return npyWith(
    `{'descr': '${descr}', 'fortran_order': ${isFortran ? 'True' : 'False'}, 'shape': ${tuple}, }`,
    data,
    version,
  );
}

export const npy = (code: Code, entries: Entries, shape = [entries.length]): Buffer =>
  npyOf(`<${code}`, shape, packed(code, entries));

interface ZipOptions {
  isDeflated?: boolean;
  isZip64?: boolean;
  /** The size that every member claims to expand to. */
  declared?: number;
}

export function zip(
  members: Record<string, Buffer>,
  { isDeflated, isZip64, declared }: ZipOptions = {},
): Buffer {
  const [u2, u4, u8] = (['u2', 'u4', 'u8'] as const).map(
    (code) =>
      (...entries: number[]) =>
        packed(code, entries),
  );
  const narrow = (...entries: number[]) => u4(...entries.map((entry) => (isZip64 ? 0xffffffff : entry)));
  let [files, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [text, bytes] of Object.entries(members)) {
    const [name, data, size] = [
      Buffer.from(text),
      isDeflated ? deflateRawSync(bytes) : bytes,
      declared ?? bytes.length,
    ];
    const extra = Buffer.concat(isZip64 ? [u2(1, 24), u8(size, data.length, files.length)] : []);
    const shared = [
      u2(45, 0x800, isDeflated ? 8 : 0, 0, 33),
      u4(crc32(bytes)),
      narrow(data.length, size),
      u2(name.length, extra.length),
    ];
    directory = Buffer.concat([
      directory,
      u4(0x02014b50),
      u2(45),
      ...shared,
      u2(0, 0, 0),
      u4(0),
      narrow(files.length),
      name,
      extra,
    ]);
    files = Buffer.concat([files, u4(0x04034b50), ...shared, name, extra, data]);
  }
  const count = Object.keys(members).length;
  const wide = [
    u4(0x06064b50),
    u8(44),
    u2(45, 45),
    u4(0, 0),
    u8(count, count, directory.length, files.length),
  ];
  const locator = [u4(0x07064b50, 0), u8(files.length + directory.length), u4(1)];
  const end = [u4(0x06054b50), u2(0, 0, count, count), narrow(directory.length, files.length), u2(0)];
  return Buffer.concat([files, directory, ...(isZip64 ? [...wide, ...locator] : []), ...end]);
}

export function sparseNpz(
  format: string,
  shape: number[],
  parts: Record<string, Buffer>,
  options?: ZipOptions,
): Buffer {
  const all = { format: npyOf('|S3', [], Buffer.from(format)), shape: npy('i8', shape), ...parts };
  return zip(Object.fromEntries(Object.entries(all).map(([name, bytes]) => [`${name}.npy`, bytes])), options);
}

const MAT_TYPES = { b1: 2, i1: 1, u1: 2, i2: 3, u2: 4, i4: 5, u4: 6, f4: 7, f8: 9, i8: 12, u8: 13 };
export const CLASS = { cell: 1, struct: 2, char: 4, sparse: 5, double: 6, uint8: 9, int64: 14, opaque: 17 };
export const FLAG = { logical: 0x200, complex: 0x800 };

export class MatWriter {
  constructor(private readonly isBig = false) {}

  words(...entries: number[]): Buffer {
    return packed('u4', entries, this.isBig);
  }

  element(type: number, data: Buffer): Buffer {
    const isSmall = data.length > 0 && data.length <= 4;
    const whole = Buffer.concat([
      isSmall ? this.words(data.length * 2 ** 16 + type) : this.words(type, data.length),
      data,
    ]);
    return Buffer.concat([whole], 8 * Math.ceil(whole.length / 8));
  }

  numbers(code: Code, entries: Entries): Buffer {
    return this.element(MAT_TYPES[code], packed(code, entries, this.isBig));
  }

  array(name: string, flags: number, dimensions: number[] | undefined, ...parts: Buffer[]): Buffer {
    const shape = dimensions ? [this.numbers('i4', dimensions)] : [];
    return this.element(
      14,
      Buffer.concat([this.numbers('u4', [flags, 0]), ...shape, this.element(1, Buffer.from(name)), ...parts]),
    );
  }

  dense(name: string, dimensions: number[], entries: Entries, code: Code = 'f8'): Buffer {
    return this.array(name, CLASS.double, dimensions, this.numbers(code, entries));
  }

  sparse(
    name: string,
    dimensions: number[],
    row: number[],
    starts: number[],
    values: Buffer,
    flags = CLASS.sparse,
  ): Buffer {
    return this.array(name, flags, dimensions, this.numbers('i4', row), this.numbers('i4', starts), values);
  }

  compressed(array: Buffer): Buffer {
    const data = deflateSync(array);
    return Buffer.concat([this.words(15, data.length), data]);
  }

  file(...variables: Buffer[]): Buffer {
    return Buffer.concat([
      Buffer.from('MATLAB 5.0 MAT-file'.padEnd(124)),
      packed('u2', [0x100, 0x4d49], this.isBig),
      ...variables,
    ]);
  }
}

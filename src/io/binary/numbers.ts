// Stored numbers of any width and byte order, as doubles.

/** NumPy's codes: the kind, then the width in bytes. */
const NUMBER_CODES = ['b1', 'i1', 'u1', 'i2', 'u2', 'i4', 'u4', 'i8', 'u8', 'f2', 'f4', 'f8'] as const;
export type NumberCode = (typeof NUMBER_CODES)[number];

export interface Numbers {
  bytes: Buffer;
  code: NumberCode;
  isLittleEndian: boolean;
}

export const isNumberCode = (code: string): code is NumberCode => NUMBER_CODES.includes(code as NumberCode);
export const widthOf = (code: NumberCode): number => Number(code[1]);
export const countOf = ({ bytes, code }: Numbers): number => bytes.length / widthOf(code);

export function sliceOf(numbers: Numbers, start: number, end: number): Numbers {
  const width = widthOf(numbers.code);
  return { ...numbers, bytes: numbers.bytes.subarray(start * width, end * width) };
}

const VIEWS = {
  b1: Uint8Array,
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  f2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  f4: Float32Array,
  f8: Float64Array,
};

/** Aligned, and in the little-endian order of every supported machine. */
function nativeBytes({ bytes, code, isLittleEndian }: Numbers): Buffer {
  const width = widthOf(code);
  if (width === 1 || (isLittleEndian && bytes.byteOffset % width === 0)) return bytes;
  const copy = Buffer.from(new Uint8Array(bytes).buffer);
  if (isLittleEndian) return copy;
  return width === 2 ? copy.swap16() : width === 4 ? copy.swap32() : copy.swap64();
}

function halfPrecision(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction : (1024 + fraction) * (1 << (exponent - 1))) * 2 ** -24;
}

function convertLongs({ buffer, byteOffset }: Buffer, isSigned: boolean, out: Float64Array): number {
  const halves = new Uint32Array(buffer, byteOffset, 2 * out.length);
  let rounded = 0;
  for (let k = 0; k < out.length; k++) {
    const high = (isSigned ? halves[2 * k + 1] | 0 : halves[2 * k + 1]) * 2 ** 32;
    out[k] = high + halves[2 * k];
    if (out[k] - high !== halves[2 * k]) rounded++;
  }
  return rounded;
}

/** Fills `out`, and returns how many of the numbers had to be rounded. */
function convert(numbers: Numbers, out: Float64Array): number {
  const { code } = numbers;
  const bytes = nativeBytes(numbers);
  if (code === 'i8' || code === 'u8') return convertLongs(bytes, code === 'i8', out);
  out.set(new VIEWS[code](bytes.buffer as ArrayBuffer, bytes.byteOffset, out.length));
  if (code === 'b1') for (let k = 0; k < out.length; k++) out[k] = Math.min(out[k], 1);
  if (code === 'f2') for (let k = 0; k < out.length; k++) out[k] = halfPrecision(out[k]);
  return 0;
}

/** Conversion goes by blocks of this many numbers, so that no second copy of a matrix is held. */
const BLOCK = 2 ** 18;

/** Hears how many 64-bit integers were rounded, if any were. */
export type OnRounding = (count: number) => void;

export function doublesOf(numbers: Numbers, onRounding?: OnRounding): Float64Array {
  const out = new Float64Array(countOf(numbers));
  let rounded = 0;
  for (let start = 0; start < out.length; start += BLOCK)
    rounded += convert(sliceOf(numbers, start, start + BLOCK), out.subarray(start, start + BLOCK));
  if (rounded > 0) onRounding?.(rounded);
  return out;
}

/** The row-major entries of a matrix that is stored by columns. */
export function transposedDoubles(
  numbers: Numbers,
  rows: number,
  cols: number,
  onRounding?: OnRounding,
): Float64Array {
  if (rows <= 1 || cols <= 1) return doublesOf(numbers, onRounding);
  const out = new Float64Array(rows * cols);
  const panelCols = Math.min(Math.ceil(BLOCK / rows), cols);
  const panel = new Float64Array(rows * panelCols);
  let rounded = 0;
  for (let first = 0; first < cols; first += panelCols) {
    const count = Math.min(panelCols, cols - first);
    rounded += convert(
      sliceOf(numbers, first * rows, (first + count) * rows),
      panel.subarray(0, count * rows),
    );
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < count; j++) out[i * cols + first + j] = panel[j * rows + i];
  }
  if (rounded > 0) onRounding?.(rounded);
  return out;
}

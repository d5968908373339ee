// A MAT-file is a run of elements, each a type, a length and data. An array is an element that holds such a run.
import { type NumberCode, type Numbers, widthOf } from './numbers.js';
import { damaged } from './variables.js';

export const TAG_BYTES = 8;
export const [MATRIX, COMPRESSED] = [14, 15];

const NUMBER_TYPES: Record<number, NumberCode | undefined> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
};

export interface MatElement {
  type: number;
  bytes: Buffer;
}

export class ElementReader {
  private at = 0;

  constructor(
    private readonly bytes: Buffer,
    readonly isLittleEndian: boolean,
    readonly label: string,
  ) {}

  get isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  /** Reads a tag, and stops where its data start. */
  tag(): { type: number; length: number; isSmall: boolean } {
    const first = this.word();
    // Up to four bytes of data may share a tag's eight, with their length in the upper half of the type.
    if (first >>> 16 === 0) return { type: first, length: this.word(), isSmall: false };
    if (first >>> 16 > 4) throw damaged(this.label, 'an element has no valid tag');
    return { type: first & 0xffff, length: first >>> 16, isSmall: true };
  }

  next(): MatElement {
    const { type, length, isSmall } = this.tag();
    const bytes = this.bytes.subarray(this.at, this.at + length);
    if (bytes.length < length)
      throw damaged(this.label, `an element declares ${length} bytes, but ${bytes.length} are left`);
    this.at += isSmall ? 4 : type === COMPRESSED ? length : 8 * Math.ceil(length / 8);
    return { type, bytes };
  }

  numbers({ type, bytes }: MatElement = this.next()): Numbers {
    const code = NUMBER_TYPES[type];
    if (!code || bytes.length % widthOf(code) !== 0)
      throw damaged(this.label, `${bytes.length} bytes of type ${type} stand where numbers should`);
    return { bytes, code, isLittleEndian: this.isLittleEndian };
  }

  private word(): number {
    if (this.at + 4 > this.bytes.length) throw damaged(this.label, 'it ends where an element should start');
    this.at += 4;
    return this.isLittleEndian ? this.bytes.readUInt32LE(this.at - 4) : this.bytes.readUInt32BE(this.at - 4);
  }
}

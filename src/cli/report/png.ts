import { deflateSync } from 'node:zlib';

export type Colour = readonly number[];

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const BITS_PER_PIXEL = 8;
const INDEXED_COLOUR = 3;

/** zlib has this only from Node 20.15. */
function crc32(bytes: Uint8Array): number {
  let remainder = -1;
  for (const byte of bytes) {
    remainder ^= byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  }
  return ~remainder >>> 0;
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, data: Uint8Array): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([word(data.length), body, word(crc32(body))]);
}

/** A PNG of `pixels`, which are places in `palette`, row by row. */
export function indexedPng(width: number, pixels: Uint8Array, palette: readonly Colour[]): Buffer {
  const height = pixels.length / width;
  // Each line starts with a zero, which says that it is unfiltered.
  const lines = new Uint8Array(height * (width + 1));
  for (let i = 0; i < height; i++)
    lines.set(pixels.subarray(i * width, (i + 1) * width), i * (width + 1) + 1);
  const format = Buffer.of(BITS_PER_PIXEL, INDEXED_COLOUR, 0, 0, 0);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', Buffer.concat([word(width), word(height), format])),
    chunk('PLTE', Buffer.from(palette.flat())),
    chunk('IDAT', deflateSync(lines)),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

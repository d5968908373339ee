// Deflated data, bare as in a zip or wrapped by zlib as in a MAT-file.
import { constants, inflateRawSync, inflateSync, type ZlibOptions } from 'node:zlib';
import { requireExpansion } from '../errors.js';
import { damaged } from './variables.js';

export interface Deflated {
  label: string;
  packed: Buffer;
  wrapper: 'none' | 'zlib';
}

function run({ label, packed, wrapper }: Deflated, options: ZlibOptions): Buffer {
  try {
    return (wrapper === 'zlib' ? inflateSync : inflateRawSync)(packed, options);
  } catch (cause) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE')
      throw damaged(label, 'it expands to more than the size that it declares');
    throw code.startsWith('Z_') ? damaged(label, `its compressed data are not valid (${message})`) : cause;
  }
}

/** The first `wanted` bytes, or all if there are fewer, from as little of the input as will give them. */
export function inflateStart(deflated: Deflated, wanted: number): Buffer {
  // No encoder spends more than a block's tables and two bytes for each byte.
  const most = Math.min(deflated.packed.length, 1024 + 2 * wanted);
  for (let taken = 128; ; taken = Math.ceil(1.5 * taken)) {
    const packed = deflated.packed.subarray(0, taken);
    const start = run({ ...deflated, packed }, { finishFlush: constants.Z_SYNC_FLUSH });
    if (start.length >= wanted || taken >= most) return Buffer.from(start.subarray(0, wanted));
  }
}

/** All of it. `declared` is checked against the limits, and then held to. */
export function inflateWhole(deflated: Deflated, declared: number, maxBytes: number): Buffer {
  requireExpansion(deflated.label, deflated.packed.length, declared, maxBytes);
  // One chunk with room to spare saves joining many, which would double the memory.
  const chunkSize = Math.min(declared + constants.Z_MIN_CHUNK, 2 ** 30);
  return run(deflated, { chunkSize, maxOutputLength: Math.min(Math.max(declared, 1), 2 ** 32) });
}

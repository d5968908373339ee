import type { Listing, ReadSettings } from '../contents.js';
import type { Source } from '../source.js';
import { readMat } from './mat.js';
import { withinMemory } from './memory.js';
import { readNpy } from './npy.js';
import { readNpz } from './npz.js';
import type { BinaryFormat } from './signatures.js';

export { npyPieces } from './npy.js';
export { binaryFormatOf } from './signatures.js';

const READERS = { npy: readNpy, npz: readNpz, mat: readMat };

/** Reads the source to its end, so it may then be closed. A variable is inflated only when it is loaded. */
export async function readBinary(
  source: Source,
  format: BinaryFormat,
  settings: ReadSettings,
): Promise<Listing> {
  const listing = await withinMemory(source.name, () => READERS[format](source, settings));
  const variables = listing.variables.map((variable) => ({
    ...variable,
    load: () => withinMemory(source.name, variable.load),
  }));
  return { ...listing, variables };
}

// NumPy's .npz: a zip archive of .npy files.
import type { Listing, ReadSettings } from '../contents.js';
import { malformed } from '../errors.js';
import { bytesOf, type Source } from '../source.js';
import { npyVariable } from './npy.js';
import { readNpyHeader } from './npy-header.js';
import { type NpzArray, SPARSE_PARTS, sparseVariable } from './npz-sparse.js';
import { isZip, refuseLookalike } from './signatures.js';
import { byName, labelOf, listingOf } from './variables.js';
import { memberBytes, memberStart, type ZipMember, zipMembers } from './zip.js';

/** macOS adds a shadow of each file to the archives that it makes. */
const isArray = ({ name }: ZipMember): boolean => /\.npy$/i.test(name) && !name.startsWith('__MACOSX/');

function arrayOf(member: ZipMember, file: string, maxBytes: number): NpzArray {
  const name = member.name.slice(0, -'.npy'.length);
  const label = labelOf(file, name);
  return {
    name,
    label,
    header: readNpyHeader((length) => memberStart(member, label, length), label),
    size: member.entry.uncompressedSize,
    packedSize: member.packed.length,
    read: () => memberBytes(member, label, maxBytes),
  };
}

function whyNoArrays(members: ZipMember[]): string {
  if (members.length === 0) return 'It is an empty archive.';
  const isDocument = members.some(({ name }) => name.startsWith('xl/') || name === 'content.xml');
  return isDocument
    ? 'It is a spreadsheet (.xlsx or .ods), which is not read. Export the sheet as CSV.'
    : 'It is a zip archive with no NumPy arrays in it. Unzip it, or export the data as CSV.';
}

export async function readNpz(source: Source, settings: ReadSettings): Promise<Listing> {
  const file = source.name;
  refuseLookalike(source);
  if (!isZip(source.head)) throw malformed(file, 'It is not a .npz file.');
  const members = await zipMembers(await bytesOf(source), file);
  const found = members.filter(isArray).map((member) => arrayOf(member, file, settings.maxBytes));
  if (found.length === 0) throw malformed(file, whyNoArrays(members));
  const arrays = byName(found, file, settings);
  const sparse = sparseVariable(arrays, file, settings);
  const dense = [...arrays.values()]
    .filter(({ name }) => !(sparse && SPARSE_PARTS.includes(name)))
    .map((array) => npyVariable(array, settings));
  // SciPy gives its matrix no name, and it needs one only if other arrays were added beside it.
  return listingOf(sparse ? [{ ...sparse, name: dense.length > 0 ? 'data' : '' }, ...dense] : dense);
}

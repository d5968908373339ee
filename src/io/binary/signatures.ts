// Tells binary files apart by their first bytes, among them those that are only recognised to be refused.
import { malformed } from '../errors.js';
import type { Source } from '../source.js';
import { NPY_MAGIC } from './npy-header.js';

export type BinaryFormat = 'npy' | 'npz' | 'mat';

export const MAT_HEADER_BYTES = 128;

const holds = (head: Buffer, text: string, at = 0): boolean =>
  head.toString('latin1', at, at + text.length) === text;

/** The second is an archive with no members. */
export const isZip = (head: Buffer): boolean => holds(head, 'PK\x03\x04') || holds(head, 'PK\x05\x06');

/** The header ends with the version, 0x0100, and 'MI' as one 16-bit number, which gives the byte order. */
export function matByteOrder(head: Buffer): 'little' | 'big' | undefined {
  return holds(head, '\x00\x01IM', 124) ? 'little' : holds(head, '\x01\x00MI', 124) ? 'big' : undefined;
}

export const claimsMat = (head: Buffer): boolean => holds(head, 'MATLAB 5.0 MAT-file');

const isMat73 = (head: Buffer): boolean =>
  holds(head, 'MATLAB 7.3 MAT-file') || holds(head, '\x00\x02IM', 124) || holds(head, '\x02\x00MI', 124);

const isHdf5 = (head: Buffer): boolean =>
  [0, 512, 1024, 2048].some((at) => holds(head, '\x89HDF\r\n\x1a\n', at));

/** Version 4 has no magic bytes. It starts with a type code, a shape, a complex flag and a counted name. */
function isMat4(head: Buffer): boolean {
  if (head.length < 22) return false;
  return [head.readUInt32LE, head.readUInt32BE].some((read) => {
    const [type, isComplex, nameBytes] = [0, 12, 16].map((at) => read.call(head, at));
    const isNamed = nameBytes >= 2 && nameBytes <= 256 && head[19 + nameBytes] === 0;
    return /^[0-4]0[0-5][0-2]$/.test(String(type).padStart(4, '0')) && isComplex <= 1 && isNamed;
  });
}

/** Octave's default. One full matrix is a table under comments; anything else would be misread as a table. */
function isOctaveWorkspace(head: Buffer): boolean {
  if (!holds(head, '# Created by Octave') && !holds(head, '# name: ')) return false;
  const text = head.toString('latin1');
  const types = text.match(/^# type: .*/gm) ?? [];
  return types.length > 1 || (types.length === 1 && !/^# type: (matrix|scalar)\r?\n(?!# ndims)/m.test(text));
}

const SAVE_AGAIN = "Load it in MATLAB or Octave, and save it again with save('data.mat', '-v7').";

const LOOKALIKES: { format: BinaryFormat; matches(head: Buffer): boolean; advice: string }[] = [
  {
    format: 'mat',
    matches: isMat73,
    advice: `It is a MAT-file of version 7.3 (HDF5), which is not read. ${SAVE_AGAIN}`,
  },
  {
    format: 'mat',
    matches: isMat4,
    advice: `It is a MAT-file of version 4, which is not read. ${SAVE_AGAIN}`,
  },
  {
    format: 'mat',
    matches: isHdf5,
    advice:
      "It is an HDF5 file, which is not read. Save the matrix again with numpy.save, or with save('data.mat', '-v7') in MATLAB or Octave.",
  },
  {
    format: 'mat',
    matches: (head) => holds(head, 'Octave-1-') || isOctaveWorkspace(head),
    advice:
      "It is in Octave's own format, which is not read. Load it in Octave, and save it again with save('-v7', 'data.mat').",
  },
  {
    format: 'npz',
    matches: (head) => holds(head, '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1'),
    advice: 'It is an Office file, such as an .xls spreadsheet, which is not read. Export the sheet as CSV.',
  },
];

/** The reader for a file that starts with `head`, or nothing if it may be text. */
export function binaryFormatOf(head: Buffer): BinaryFormat | undefined {
  if (head.subarray(0, NPY_MAGIC.length).equals(NPY_MAGIC)) return 'npy';
  if (isZip(head)) return 'npz';
  if (matByteOrder(head) || claimsMat(head)) return 'mat';
  return LOOKALIKES.find(({ matches }) => matches(head))?.format;
}

/** Says how to convert a file that no reader takes, if it is of a known kind. */
export function refuseLookalike({ name, head }: Source): void {
  if (isZip(head) || matByteOrder(head)) return;
  const lookalike = LOOKALIKES.find(({ matches }) => matches(head));
  if (lookalike) throw malformed(name, lookalike.advice);
}

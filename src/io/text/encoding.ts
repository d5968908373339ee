// Whatever a file was saved in, as UTF-8.
import { isAscii, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import type { ReadSettings } from '../contents.js';
import { malformed } from '../errors.js';
import type { Source } from '../source.js';

const MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** Digits and delimiters in UTF-16 have a zero in every other byte. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const pairs = Math.min(head.length >> 1, 2048);
  const zeros = [0, 0];
  for (let i = 0; i < 2 * pairs; i++) if (head[i] === 0) zeros[i & 1]++;
  const [even, odd] = zeros;
  if (odd > pairs / 2 && even <= odd / 10) return 'utf-16le';
  return even > pairs / 2 && odd <= even / 10 ? 'utf-16be' : undefined;
}

function decoderFor(label: string, file: string): TextDecoder {
  if (label.startsWith('utf-32')) throw malformed(file, 'UTF-32 cannot be read. Save it again as UTF-8.');
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    throw malformed(file, `--encoding '${label}' is not known. Try utf-8, utf-16le or windows-1250.`);
  }
}

async function* transcoded(source: Source, decoder: TextDecoder): AsyncGenerator<Buffer> {
  const decode = (chunk?: Buffer): Buffer => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      const cause = `It is not valid ${decoder.encoding}: it is cut short, or needs another --encoding.`;
      throw malformed(source.name, cause);
    }
  };
  for await (const chunk of source.chunks) yield decode(chunk);
  yield decode();
}

/** Repairs or refuses a block of whole lines that starts on the given line. */
export type BlockCheck = (block: Buffer, line: number) => Buffer;

/** A code page shows itself only at its first accent, which may be anywhere in the file. */
function utf8OrCodePage(file: string, isDeclared: boolean, settings: ReadSettings): BlockCheck {
  let isSurelyUtf8 = isDeclared;
  let codePage: TextDecoder | undefined;
  return (block, firstLine) => {
    if (isAscii(block)) return block;
    if (!codePage && isUtf8(block)) {
      isSurelyUtf8 = true;
      return block;
    }
    if (!codePage) {
      const lines = block.toString('latin1').split(/\r\n?|\n/);
      const offset = lines.findIndex((text) => !isUtf8(Buffer.from(text, 'latin1')));
      const line = firstLine + offset;
      if (isSurelyUtf8 || lines.slice(0, offset).some((text) => /[\x80-\xff]/.test(text)))
        throw malformed(file, 'This line is not UTF-8, as the file seemed to be. Name its --encoding.', {
          line,
        });
      settings.note(
        `${file} is not UTF-8, so it was read as windows-1252. If names look wrong, give --encoding.`,
      );
      codePage = new TextDecoder('windows-1252');
    }
    // Without `stream`, some releases of Node take this code page for Latin-1.
    return Buffer.from(codePage.decode(block, { stream: true }));
  };
}

/** A byte-order mark outranks `settings.encoding`, as it does in a browser. */
export function decoded(
  source: Source,
  settings: ReadSettings,
): { chunks: AsyncIterable<Buffer>; check: BlockCheck } {
  const start = source.head.toString('hex', 0, 4);
  const label =
    MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? settings.encoding ?? unmarkedUtf16(source.head);
  const decoder = decoderFor(label ?? 'utf-8', source.name);
  if (decoder.encoding !== 'utf-8') return { chunks: transcoded(source, decoder), check: (block) => block };
  return { chunks: source.chunks, check: utf8OrCodePage(source.name, label !== undefined, settings) };
}

// A text file as a stream of lines, with any line end, and a sample of them to judge it by.
import type { ReadSettings } from '../contents.js';
import { malformed, tooLarge } from '../errors.js';
import type { Source } from '../source.js';
import { decoded } from './encoding.js';

const LF = 10;
const CR = 13;
const END_OF_FILE_IN_DOS = 26;
const MAX_LINE_BYTES = 128 * 2 ** 20;
const SAMPLE = { lines: 2000, bytes: 2 ** 17, leastLines: 12, mostBytes: 2 ** 23 };

export interface Line {
  text: string;
  /** From 1. */
  line: number;
}

export interface LineReader {
  /** Takes as many lines from `bytes[cursor[0]]` on as it can at speed, and returns their number. */
  takeRun?(bytes: Buffer, cursor: Int32Array, line: number): number;
  take(text: string, line: number): void;
}

export interface TextFile {
  name: string;
  size: number | undefined;
  /** The first lines that are not blank. */
  sample: Line[];
  /** Gives every line to the reader, those of the sample too. To be called once. */
  scan(reader: LineReader): Promise<void>;
}

function lineEnd(bytes: Buffer, from: number): number {
  let at = from;
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

function pastLineEnd(bytes: Buffer, at: number): number {
  return at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
}

/** Blocks that each end with a line end. Only a line that spans chunks is copied. */
async function* wholeLines(chunks: AsyncIterable<Buffer>, file: string): AsyncGenerator<Buffer, void> {
  let open: Buffer[] = [];
  let openBytes = 0;
  let endedInCr = false;
  for await (const whole of chunks) {
    if (whole.length === 0) continue;
    const chunk: Buffer = endedInCr && whole[0] === LF ? whole.subarray(1) : whole;
    endedInCr = whole[whole.length - 1] === CR;
    const lastLf = chunk.lastIndexOf(LF);
    const stop = lastLf + 2 + chunk.subarray(lastLf + 1).lastIndexOf(CR);
    if (stop > 0) {
      const start = openBytes > 0 ? pastLineEnd(chunk, lineEnd(chunk, 0)) : 0;
      if (start > 0) yield Buffer.concat([...open, chunk.subarray(0, start)]);
      if (stop > start) yield chunk.subarray(start, stop);
      [open, openBytes] = [[], 0];
    }
    open.push(Buffer.from(chunk.subarray(stop)));
    openBytes += chunk.length - stop;
    if (openBytes > MAX_LINE_BYTES)
      throw tooLarge(file, `A line is over the limit of ${MAX_LINE_BYTES / 2 ** 20} MiB.`);
  }
  const last = Buffer.concat([...open, Buffer.of(LF)]);
  if (last[openBytes - 1] === END_OF_FILE_IN_DOS) last[openBytes - 1] = 32;
  if (openBytes > 0) yield last;
}

function textOf(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString('utf8', start, end);
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}

function countLines(block: Buffer): number {
  let count = 0;
  for (let at = 0; at < block.length; count++) at = pastLineEnd(block, lineEnd(block, at));
  return count;
}

function requireText(file: string, { text, line }: Line): void {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what gives a binary file away
  if (/[\0-\x08\x0e-\x19]/.test(text))
    throw malformed(
      file,
      'This is not text, nor a binary format that can be read (.npy, .npz, .mat). If it is text, name its --encoding.',
      { line },
    );
}

export async function openText(source: Source, settings: ReadSettings): Promise<TextFile> {
  const { name, size } = source;
  const { skip = 0 } = settings;
  const { chunks, check } = decoded(source, settings);
  const blocks = wholeLines(chunks, name);
  const held: Buffer[] = [];
  const sample: Line[] = [];
  let [line, firstLine, sampled] = [1, 1, 0];
  const wantsMore = (): boolean =>
    sample.length < SAMPLE.lines &&
    sampled < (sample.length < SAMPLE.leastLines ? SAMPLE.mostBytes : SAMPLE.bytes);

  while (wantsMore()) {
    const { done, value } = await blocks.next();
    if (done) break;
    if (line === 1) requireText(name, { text: value.toString('latin1', 0, 512), line });
    const block = check(value, line);
    const lineAfter = line + countLines(block);
    for (let at = 0; at < block.length && wantsMore(); line++) {
      const end = lineEnd(block, at);
      const text = line > skip && end > at ? textOf(block, at, end) : '';
      if (text.trim() !== '') {
        requireText(name, sample[sample.push({ text, line }) - 1]);
        sampled += end - at;
      }
      at = pastLineEnd(block, end);
    }
    line = lineAfter;
    if (sample.length > 0) held.push(block);
    else firstLine = line;
  }
  if (sample.length === 0)
    throw malformed(name, skip > 0 ? `Nothing is left after --skip ${skip}.` : 'It is empty.');

  async function scan(reader: LineReader): Promise<void> {
    const cursor = new Int32Array(1);
    let next = firstLine;
    const scanBlock = (block: Buffer): void => {
      for (cursor[0] = 0; cursor[0] < block.length; next++) {
        const isBlank = block[cursor[0]] === LF || block[cursor[0]] === CR;
        if (next > skip && !isBlank) next += reader.takeRun?.(block, cursor, next) ?? 0;
        if (cursor[0] === block.length) return;
        const end = lineEnd(block, cursor[0]);
        if (next > skip) reader.take(end > cursor[0] ? textOf(block, cursor[0], end) : '', next);
        cursor[0] = pastLineEnd(block, end);
      }
    };
    for (const block of held.splice(0)) scanBlock(block);
    for await (const block of blocks) scanBlock(check(block, next));
  }
  return { name, size, sample, scan };
}

/** A piece of a file, fit for a message. */
export function shown(text: string): string {
  return `'${(text.length > 40 ? `${text.slice(0, 40)}...` : text).replace(/\p{Cc}/gu, ' ')}'`;
}

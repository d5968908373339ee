import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { openSource } from '../../dist/src/io/source.js';
import { readText } from '../../dist/src/io/text/index.js';
import { medianOf, milliseconds } from '../support/measures.mjs';
import { race } from '../support/race.mjs';

const SIZE = 100e6;
const MEMORY_TARGET = 3;
const TABLE = { file: 'table.csv', writer: 'write_table', shape: { cols: 100 }, target: 1.5 };
const COORDINATES = { file: 'matrix.mtx', writer: 'write_coordinates', shape: { order: 100_000 }, target: 2 };
const CASES = [
  { ...TABLE, number: '%.6g' },
  { ...TABLE, number: '%.17g' },
  { ...TABLE, number: '%.18e' },
  { ...COORDINATES, number: '%.6g' },
  { ...COORDINATES, number: '%.16e' },
];

export const title =
  'a 100 MB file against numpy.loadtxt or scipy.io.mmread; memory is the growth of the peak over the size of the result';
export const needsData = false;

const self = fileURLToPath(import.meta.url);
const inChild = (...words) => execFileSync(process.execPath, [self, ...words], { encoding: 'utf8' });

async function measure(file) {
  const maxBytes = 2 ** 32;
  const before = process.memoryUsage.rss();
  const start = performance.now();
  const source = await openSource(file, maxBytes);
  const { variables } = await readText(source, { maxBytes, note: console.error });
  const { data, row, col, values } = await variables[0].load();
  await source.close();
  const seconds = (performance.now() - start) / 1000;
  const peak = 1024 * process.resourceUsage().maxRSS;
  const parts = data ? [data] : [row, col, values];
  const bytes = parts.reduce((sum, part) => sum + part.byteLength, 0);
  const hash = parts.reduce((digest, part) => digest.update(part), createHash('sha256')).digest('hex');
  return { seconds, hash, bytes, peak, memory: (peak - before) / bytes };
}

async function compare(python, folder, { file: name, writer, shape, number, target }) {
  const file = path.join(folder, name);
  await python.call(`reading.${writer}`, { path: file, size: SIZE, number, ...shape });
  const { ours, peer } = await race(
    {
      ours: () => JSON.parse(inChild('--relay', file)),
      peer: () => python.call('reading.read', { path: file }),
    },
    [0, 1, 2],
  );
  const ratio = medianOf(ours, 'seconds') / medianOf(peer, 'seconds');
  const most = (key) => Math.max(...ours.map((result) => result[key]));
  const isSame = ours.every(({ hash }) => hash === peer[0].hash);
  return {
    file: `${name} ${number}`,
    ms: milliseconds(medianOf(ours, 'seconds')),
    'peer ms': milliseconds(medianOf(peer, 'seconds')),
    'time ratio': ratio.toFixed(2),
    'result MB': (most('bytes') / 1e6).toFixed(0),
    'peak MB': (most('peak') / 1e6).toFixed(0),
    memory: most('memory').toFixed(2),
    'same bits': isSame,
    target: `time <= ${target}, memory <= ${MEMORY_TARGET}`,
    met: isSame && ratio <= target && most('memory') <= MEMORY_TARGET,
  };
}

export async function run(python) {
  const folder = mkdtempSync(path.join(tmpdir(), 'quasinorm-'));
  try {
    const table = [];
    for (const entry of CASES) table.push(await compare(python, folder, entry));
    return table;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

// Each read has a fresh process, as a command does. A child inherits its parent's peak, so a small one starts it.
if (process.argv[1] === self) {
  const [mode, file] = process.argv.slice(2);
  if (mode === '--relay') process.stdout.write(inChild('--measure', file));
  else measure(file).then((result) => console.log(JSON.stringify(result)));
}

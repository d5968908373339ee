// Solves one job, so that the main thread stays free to hear Ctrl-C and to draw progress.
import { parentPort, workerData } from 'node:worker_threads';
import { type ErrorCode, QuasinormError } from '../../../lib/error.js';
import type { Options, Progress } from '../../types.js';
import { JOBS } from './jobs.js';

export interface Order {
  job: keyof typeof JOBS;
  problem: unknown;
  options: Options;
  /** Shared. Its entry becomes 1 to ask for a stop. */
  stop: Int32Array;
}

export type Message =
  { progress: Progress } | { result: unknown; history: Progress[] } | { code: ErrorCode; message: string };

const MAX_HISTORY = 2000;
const PROGRESS_INTERVAL_MS = 100;

const { job, problem, options, stop } = workerData as Order;
const send = (message: Message): void => parentPort?.postMessage(message);
let history: Progress[] = [];
let [reports, stride, sentAt] = [0, 1, performance.now()];

function onProgress(progress: Progress): boolean {
  if (reports++ % stride === 0 || progress.fraction === 1) history.push(progress);
  if (history.length > MAX_HISTORY) [history, stride] = [history.filter((_, k) => k % 2 === 0), 2 * stride];
  if (performance.now() - sentAt > PROGRESS_INTERVAL_MS) {
    sentAt = performance.now();
    send({ progress });
  }
  return Atomics.load(stop, 0) === 0;
}

try {
  const result = JOBS[job](problem as never, { ...options, onProgress });
  send({ result, history });
} catch (error) {
  if (!(error instanceof QuasinormError)) throw error;
  send({ code: error.code, message: error.message });
}

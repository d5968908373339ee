import { describe, expect, it } from 'vitest';
import { recoverSparse } from '../../src/index.js';
import { runNode } from '../support/node-process.js';

const BASE = '{ A: [[1, 0, 1], [0, 1, 1]], b: [1, 1] }';

describe('the addon', () => {
  it.each([
    [{ QUASINORM_ADDON: 'lost.node' }, 'lost.node'],
    [{ QUASINORM_ADDON: 'package.json' }, 'package.json'],
    [{ QUASINORM_ISA: 'mmx' }, "not 'mmx'"],
  ])('names the platform, the attempt and the remedy when %o fails to load', (env, attempt) => {
    const program = `const { recoverSparse } = require('quasinorm');
      try { recoverSparse(${BASE}); } catch (error) { console.log(error.code, error.message); }`;
    const printed = runNode(['-e', program], env);
    for (const words of ['NATIVE_UNAVAILABLE', `${process.platform}-${process.arch}`, attempt, 'npm rebuild'])
      expect(printed).toContain(words);
  });

  it('survives 200 workers terminated in mid-solve', () => {
    const program = `const { Worker } = require('node:worker_threads');
      const solveForEver = \`const { recoverSparse } = require('quasinorm');
        const data = Float64Array.from({ length: 60 * 200 }, (_, i) => Math.sin(i * i));
        const problem = { A: { rows: 60, cols: 200, data }, b: data.slice(-60).reverse() };
        const onProgress = () => require('node:worker_threads').parentPort.postMessage('solving');
        for (;;) recoverSparse(problem, { onProgress });\`;
      const interrupt = () => new Promise((resolve, reject) => {
        const worker = new Worker(solveForEver, { eval: true }).on('error', reject);
        worker.once('message', () => worker.terminate().then(resolve));
      });
      (async () => {
        for (let round = 0; round < 50; round++) await Promise.all(Array.from({ length: 4 }, interrupt));
        console.log(require('quasinorm').recoverSparse(${BASE}).support.join());
      })();`;
    expect(runNode(['-e', program])).toBe('2');
  });

  it('returns arrays that JavaScript owns, which can be transferred', () => {
    const { x } = recoverSparse({ A: [[1, 2]], b: [2] });
    expect([...structuredClone(x, { transfer: [x.buffer] })]).toEqual([0, expect.closeTo(1, 12)]);
    expect(x.length).toBe(0);
  });
});

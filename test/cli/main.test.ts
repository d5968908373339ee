import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { nativeInfo } from '../../src/index.js';
import { loadModel } from '../../src/io/index.js';
import { csv, MAIN, workspace } from '../support/command-line.js';
import { Random } from '../support/instances.js';
import { gaussian } from '../support/naive.js';

const { folder, succeed, json, refuse, write, read, path } = workspace();
write('A.csv', '1,0,1\n0,1,1\n');
write('b.csv', '1\n1\n');

it('gives help with examples, and says what it runs on', () => {
  expect(succeed('regress --help')).toMatch(/--lambda.*Examples:\n {2}quasinorm regress/s);
  expect(json('info')).toMatchObject(nativeInfo());
});

it('prints nothing when quiet', () => {
  expect(succeed('recover A.csv b.csv --quiet -p 2/3')).toBe('');
});

it.each([
  ['recover A.csv', 'missing required argument'],
  ['recover A.csv b.csv --epsilom 1', '--epsilon'],
  ['recover A.csv b.csv -p 1.5', '0 < p <= 1'],
  ['recover A.csv lost.csv', 'lost.csv cannot be read'],
  ['recover A.csv A.csv', 'one row or one column'],
  ['recover A.csv b.csv --out x.xlsx', '.csv'],
  ['recover A.csv b.csv --save no/such/folder', 'cannot be written'],
  ['recover A.csv b.csv --out ./b.csv', 'would be overwritten'],
  ['predict A.csv b.csv', 'A.csv'],
])('refuses %s', (line, words) => {
  refuse(line, words);
  expect(read('b.csv')).toBe('1\n1\n');
});

it.skipIf(process.platform === 'win32')('stops at Ctrl-C, and writes the best answer so far', async () => {
  write('noise.csv', csv(gaussian(new Random(1), 60, 120)));
  write('ones.csv', '1\n'.repeat(60));
  // A preloaded hook says when the command has begun to listen. No solve can reach this tolerance.
  write('hook.cjs', "process.on('newListener', (event) => event === 'SIGINT' && process.send('listening'));");
  const line =
    'recover noise.csv ones.csv --method pqn-admm --max-iterations 1e9 --tolerance 1e-300 --save best.model --out best.csv';
  const child = spawn(process.execPath, ['-r', './hook.cjs', MAIN, ...line.split(' ')], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  await once(child, 'message');
  setTimeout(() => child.kill('SIGINT'), 100);
  expect(await once(child, 'exit')).toEqual([1, null]);
  expect(await loadModel(path('best.model'))).toMatchObject({
    status: 'cancelled',
    warnings: [expect.stringContaining('Interrupted')],
  });
  expect(existsSync(path('best.csv'))).toBe(true);
});

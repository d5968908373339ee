import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { ROOT } from './node-process.js';

export const MAIN = join(ROOT, 'dist/src/cli/main.js');

export const csv = (rows: unknown[][], separator = ',') =>
  rows.map((row) => `${row.join(separator)}\n`).join('');

/** A scratch folder, and the command run inside it. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), 'quasinorm-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const run = (line: string, input = '') =>
    spawnSync(process.execPath, [MAIN, ...line.split(' ')], { cwd: folder, input, encoding: 'utf8' });
  const succeed = (line: string, input = '') => {
    const { status, stdout, stderr } = run(line, input);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return {
    folder,
    run,
    succeed,
    json: (line: string, input = '') => JSON.parse(succeed(`${line} --json`, input)),
    refuse(line: string, ...words: string[]) {
      const { status, stdout, stderr } = run(line);
      expect({ status, stdout }, stderr).toEqual({ status: 2, stdout: '' });
      for (const word of words) expect(stderr).toContain(word);
    },
    path: (name: string) => join(folder, name),
    write: (name: string, contents: string | Uint8Array) => writeFileSync(join(folder, name), contents),
    read: (name: string) => readFileSync(join(folder, name), 'utf8'),
  };
}

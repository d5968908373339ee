// Solves one problem in a process of its own, so that the peak memory is that problem's.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import quasinorm from 'quasinorm';

const self = fileURLToPath(import.meta.url);

/** Returns the result, with `megabytes`: the peak resident size, Node and the input included. */
export function solveAlone(name, problem, options) {
  const folder = mkdtempSync(path.join(tmpdir(), 'quasinorm-'));
  try {
    const file = path.join(folder, 'exchange');
    writeFileSync(file, serialize({ name, problem, options }));
    // A child inherits its parent's peak, so the one that is measured is started by a small one.
    const { status } = spawnSync(process.execPath, [self, '--relay', file], { stdio: 'inherit' });
    if (status !== 0) throw new Error(`${name} failed.`);
    return deserialize(readFileSync(file));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.argv[1] === self && process.argv[2] === '--relay') {
  process.exitCode = spawnSync(process.execPath, [self, process.argv[3]], { stdio: 'inherit' }).status ?? 1;
} else if (process.argv[1] === self) {
  const { name, problem, options } = deserialize(readFileSync(process.argv[2]));
  const result = quasinorm[name](problem, options);
  writeFileSync(process.argv[2], serialize({ ...result, megabytes: process.resourceUsage().maxRSS / 1024 }));
}

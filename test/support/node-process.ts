import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect } from 'vitest';

export const ROOT = resolve(__dirname, '../..');

/** Runs Node in the package's root, where 'quasinorm' names dist/. Returns what a clean run printed. */
export function runNode(args: string[], env: Record<string, string> = {}): string {
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: ROOT,
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: '0', ...env },
    encoding: 'utf8',
    timeout: 280_000,
  });
  expect({ status, signal }, `${stdout.slice(-500)}\n${stderr}`).toEqual({ status: 0, signal: null });
  return stdout.trim();
}

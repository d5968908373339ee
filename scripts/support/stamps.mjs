import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fromRoot } from './paths.mjs';

/** The files at or under a path relative to the package root, in a fixed order. */
export function filesUnder(entry) {
  if (!existsSync(fromRoot(entry))) return [];
  if (!statSync(fromRoot(entry)).isDirectory()) return [entry];
  return readdirSync(fromRoot(entry))
    .sort()
    .flatMap((name) => filesUnder(path.join(entry, name)));
}

/** A hash of the names and contents of the files under `entries`. */
export function fingerprint(entries) {
  const hash = createHash('sha256');
  for (const file of entries.flatMap(filesUnder))
    hash.update(`${file}\0`).update(readFileSync(fromRoot(file)));
  return hash.digest('hex');
}

/** Calls `action`, unless `stampFile` records that it last succeeded with the same `inputs` string. */
export function unlessUpToDate(stampFile, inputs, action) {
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === inputs) return;
  rmSync(stampFile, { force: true });
  action();
  mkdirSync(path.dirname(stampFile), { recursive: true });
  writeFileSync(stampFile, inputs);
}

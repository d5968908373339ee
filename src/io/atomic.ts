import { randomBytes } from 'node:crypto';
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileError } from './errors.js';

export type Pieces = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** Writes beside the file and then renames, so that a reader or a crash meets the old file or the new one. */
export async function writeAtomically(path: string, pieces: Pieces): Promise<void> {
  const old = await stat(path).catch(() => undefined);
  const target = old ? await realpath(path).catch(() => path) : path;
  const temporary = join(
    dirname(target),
    `.${basename(target).slice(0, 100)}.${randomBytes(6).toString('hex')}`,
  );
  try {
    // A pipe or a device cannot be replaced.
    if (old && !old.isFile()) return await writeFile(path, pieces);
    const handle = await open(temporary, 'wx');
    try {
      if (old) await handle.chmod(old.mode & 0o777);
      await writeFile(handle, pieces);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(temporary, target);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => {});
    throw fileError(path, 'written', cause);
  }
}

import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';

const SIGNATURE_MAGIC = 0xfade0cc0;
const CODE_DIRECTORY_MAGIC = 0xfade0c02;
const HASH_BYTES = 32;

/** Checks that the signature at `offset` in a Mach-O file holds the SHA-256 of every page before it. */
export function assertSigned(bytes, offset) {
  const signature = bytes.subarray(offset);
  assert.ok(signature.readUInt32BE(0) === SIGNATURE_MAGIC, 'Its signature is malformed.');
  const directory = signature.subarray(signature.readUInt32BE(16));
  assert.ok(directory.readUInt32BE(0) === CODE_DIRECTORY_MAGIC, 'Its signature has no code directory.');
  const hashes = directory.subarray(directory.readUInt32BE(16));
  const pages = directory.readUInt32BE(28);
  const signed = bytes.subarray(0, directory.readUInt32BE(32));
  const pageBytes = 2 ** directory[39];
  assert.ok(
    signed.length === offset && pages === Math.ceil(offset / pageBytes),
    'Only part of it is signed.',
  );

  for (let page = 0; page < pages; page++) {
    const hash = createHash('sha256').update(signed.subarray(page * pageBytes, (page + 1) * pageBytes));
    const recorded = hashes.subarray(page * HASH_BYTES, (page + 1) * HASH_BYTES);
    assert.ok(hash.digest().equals(recorded), `Page ${page} does not match its signature.`);
  }
}

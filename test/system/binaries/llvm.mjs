import assert from 'node:assert/strict';
import { capture } from '../../../scripts/support/commands.mjs';

export const readObject = (file, ...flags) => capture('llvm-readobj', [...flags, file]);

export const symbols = (file, ...flags) =>
  capture('llvm-nm', ['--just-symbol-name', ...flags, file])
    .split('\n')
    .filter(Boolean);

/** The first group of each match. */
export const captures = (text, pattern) => [...text.matchAll(pattern)].map(([, group]) => group);

export const neededLibraries = (file) =>
  /NeededLibraries \[(.*?)\]/s.exec(readObject(file, '--needed-libs'))[1].match(/\S+/g) ?? [];

export function assertFormat(file, expected) {
  const [, format] = /^Format: (.*)$/m.exec(readObject(file));
  assert.ok(format === expected, `Its format is ${format}; expected ${expected}.`);
  return format;
}

export function assertNone(found, what) {
  assert.ok(found.length === 0, `It has ${what}: ${found.slice(0, 8).join(', ')}.`);
}

import assert from 'node:assert/strict';
import { assertFormat, assertNone, captures, neededLibraries, readObject } from './llvm.mjs';

// The api-ms-win-crt names are the C runtime that is part of Windows 10.
const SYSTEM_LIBRARIES = /^(kernel32|ntdll|api-ms-win-crt-[\w-]+)\.dll$/i;

export function inspectPe(file) {
  const format = assertFormat(file, 'COFF-x86-64');
  const headers = readObject(file, '--file-headers', '--sections');
  assert.ok(headers.includes('IMAGE_FILE_DLL'), 'It is not a DLL.');
  assert.ok(/SymbolCount: 0$/m.test(headers), 'It has a symbol table.');
  assertNone(captures(headers, /Name: (\.debug\w+)/g), 'sections that stripping removes');
  const libraries = neededLibraries(file);
  assertNone(
    libraries.filter((name) => !SYSTEM_LIBRARIES.test(name)),
    'libraries outside Windows',
  );
  return { format, libraries, exported: captures(readObject(file, '--coff-exports'), /Name: (\S+)/g) };
}

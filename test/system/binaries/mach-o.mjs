import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { capture } from '../../../scripts/support/commands.mjs';
import { assertSigned } from './code-signature.mjs';
import { assertFormat, assertNone, captures, symbols } from './llvm.mjs';

const FORMATS = { x64: 'Mach-O 64-bit x86-64', arm64: 'Mach-O arm64' };
const SYSTEM_LIBRARIES = ['/usr/lib/libSystem.B.dylib'];

/** The linker defines these in every library, and neither stripping nor hiding removes them. */
const isFromLinker = (name) => /^(___dso_handle|__mh_dylib_header|dyld_private|\w+__thunk)$/.test(name);

const dump = (file, ...flags) => capture('llvm-objdump', ['--macho', ...flags, file]);

/** The link leaves any unknown symbol for the loader, so a missing function would only show on a Mac. */
function checkImports(file) {
  const unbound = captures(dump(file, '--bind', '--lazy-bind'), / flat-namespace +(\S+)/g);
  assert.ok(unbound.includes('_napi_create_function'), 'It does not import Node-API.');
  assertNone(
    unbound.filter((name) => !name.startsWith('_napi_')),
    'imports that no library provides',
  );
}

export function inspectMachO(file, { arch, target }) {
  const format = assertFormat(file, FORMATS[arch]);
  const commands = dump(file, '--private-headers');
  assert.ok(/ (DYLIB|BUNDLE) /.test(commands), 'It is not a loadable library.');
  const oldest = /^ +minos (\S+)$/m.exec(commands)?.[1];
  assert.ok(target.endsWith(`macos.${oldest}`), `It needs macOS ${oldest}.`);
  const libraries = captures(commands, /cmd LC_LOAD\w*_DYLIB\s+cmdsize \d+\s+name (\S+)/g);
  assertNone(
    libraries.filter((name) => !SYSTEM_LIBRARIES.includes(name)),
    'libraries outside macOS',
  );
  checkImports(file);

  const exported = captures(dump(file, '--exports-trie'), /^0x\w+ +(\S+)/gm).filter(
    (name) => !isFromLinker(name),
  );
  assertNone(
    symbols(file, '--defined-only').filter((name) => !exported.includes(name) && !isFromLinker(name)),
    'symbols that stripping removes',
  );
  // Apple's arm64 systems load no code without a valid signature, though one with no identity will do.
  if (arch === 'arm64') {
    const offset = /cmd LC_CODE_SIGNATURE\s+cmdsize \d+\s+dataoff (\d+)/.exec(commands)?.[1];
    assert.ok(offset, 'It is not signed.');
    assertSigned(readFileSync(file), Number(offset));
  }
  return {
    format: arch === 'arm64' ? `${format}, signed` : format,
    libraries,
    exported: exported.map((name) => name.slice(1)),
  };
}

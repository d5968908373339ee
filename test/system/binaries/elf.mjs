import assert from 'node:assert/strict';
import { assertFormat, assertNone, captures, neededLibraries, readObject, symbols } from './llvm.mjs';

const FORMATS = { x64: 'elf64-x86-64', arm64: 'elf64-littleaarch64' };
const SYSTEM_LIBRARIES = {
  glibc: /^(lib(c|m)\.so\.6|libpthread\.so\.0|libdl\.so\.2|ld-linux-[\w-]+\.so\.\d)$/,
  musl: /^libc(\.musl-\w+)?\.so(\.1)?$/,
};
const NEWEST_GLIBC_MINOR = 28;

function checkImports(file, libc) {
  const imports = symbols(file, '--dynamic', '--undefined-only', '--no-weak');
  assert.ok(imports.includes('napi_create_function'), 'It does not import Node-API.');
  assertNone(
    imports.filter((name) => /^(_Z|_Unwind_|__gxx_|__cxa_throw)/.test(name)),
    'imports from a C++ runtime',
  );
  const version = (name) => /@GLIBC_2\.(\d+)/.exec(name)?.[1];
  if (libc === 'musl') return assertNone(imports.filter(version), 'imports from glibc');
  // An import without a version is one that the linker did not find in the glibc that it was given.
  const unmet = imports.filter((name) => !name.startsWith('napi_') && !(version(name) <= NEWEST_GLIBC_MINOR));
  assertNone(unmet, `imports that glibc 2.${NEWEST_GLIBC_MINOR} lacks`);
}

export function inspectElf(file, { arch, libc }) {
  const format = assertFormat(file, FORMATS[arch]);
  const headers = readObject(file, '--file-headers', '--sections');
  assert.ok(headers.includes('Type: SharedObject'), 'It is not a shared object.');
  assertNone(captures(headers, /Name: (\.symtab|\.debug\w+)/g), 'sections that stripping removes');
  const libraries = neededLibraries(file);
  assertNone(
    libraries.filter((name) => !SYSTEM_LIBRARIES[libc].test(name)),
    `libraries outside ${libc}`,
  );
  checkImports(file, libc);
  return { format, libraries, exported: symbols(file, '--dynamic', '--defined-only') };
}

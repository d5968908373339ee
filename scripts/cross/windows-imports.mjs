import { createRequire } from 'node:module';

/**
 * C source that fills in the Node-API imports from whichever program has loaded the addon. An import library
 * would name node.exe, and so fail in Electron, Bun, Deno and any renamed Node.
 */
export function windowsImportsSource() {
  const { js_native_api_symbols, node_api_symbols } = createRequire(import.meta.url)('node-api-headers')
    .symbols.v8;
  const names = [...js_native_api_symbols, ...node_api_symbols];
  return [
    '#include <windows.h>',
    ...names.map((name) => `FARPROC __imp_${name};`),
    '__attribute__((constructor)) static void bind_imports(void) {',
    '  HMODULE host = GetModuleHandleW(L"libnode.dll");',
    '  if (!host) host = GetModuleHandleW(NULL);',
    ...names.map((name) => `  __imp_${name} = GetProcAddress(host, "${name}");`),
    '}',
    '',
  ].join('\n');
}

// Runs the test suite on an addon built with AddressSanitizer, UBSan and Eigen's assertions.
// Usage: npm run test:sanitize -- [vitest's arguments]; QUASINORM_ISA picks the variant.
import path from 'node:path';
import { buildWithCmake } from './support/addon.mjs';
import { capture, main, ScriptError } from './support/commands.mjs';
import { installDependencies } from './support/dependencies.mjs';
import { fromRoot } from './support/paths.mjs';
import { runSuiteOn } from './support/suite.mjs';
import { compileTypeScript } from './support/typescript.mjs';
import { selectVariants, supportedVariants } from './support/variants.mjs';

function compilerLibrary(name) {
  const library = capture(process.env.CXX ?? 'c++', [`-print-file-name=${name}`]).trim();
  if (!path.isAbsolute(library)) throw new ScriptError(`The C++ compiler has no ${name}.`);
  return library;
}

await main(() => {
  if (process.platform !== 'linux') throw new ScriptError('The sanitizer run needs Linux and GCC.');
  // The variants share their source, so one is enough. The lowest compiles fastest.
  const [variant] = selectVariants(process.env.QUASINORM_ISA || supportedVariants()[0]);
  installDependencies();
  const addon = buildWithCmake(fromRoot('build', 'sanitize'), [variant], { sanitize: true });
  compileTypeScript();
  runSuiteOn(variant, process.argv.slice(2), {
    QUASINORM_ADDON: addon,
    // Node is not instrumented, so the runtime must be loaded first; it needs libstdc++ to intercept throws.
    LD_PRELOAD: ['libasan.so', 'libstdc++.so'].map(compilerLibrary).join(' '),
    // Node leaves memory allocated at exit, and reports a failed allocation itself. Recording the stack of
    // each of Node's allocations would take most of the run.
    ASAN_OPTIONS: 'detect_leaks=0:allocator_may_return_null=1:malloc_context_size=0:quarantine_size_mb=32',
    UBSAN_OPTIONS: 'print_stacktrace=1',
  });
});

import { capture, packageCommand, run, ScriptError } from './commands.mjs';

/** Runs the test suite on one kernel variant, having checked that the package really loads that one. */
export function runSuiteOn(variant, vitestArgs, extraEnv = {}) {
  const env = { ...extraEnv, QUASINORM_ISA: variant };
  const loaded = capture(process.execPath, ['-p', "require('quasinorm').nativeInfo().isa"], { env }).trim();
  if (loaded !== variant)
    throw new ScriptError(`QUASINORM_ISA is ${variant}, but the package loaded ${loaded}.`);
  console.error(`Running the test suite on ${variant}.`);
  run(process.execPath, [packageCommand('vitest'), 'run', ...vitestArgs], { env });
}

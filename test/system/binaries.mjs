// Usage: npm run test:binaries -- [platform ...]; all of them by default. Inspects the binaries in prebuilds/
// without running them, and fails if one is missing. Needs llvm-readobj, llvm-nm and llvm-objdump.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { main, ScriptError } from '../../scripts/support/commands.mjs';
import { fromRoot } from '../../scripts/support/paths.mjs';
import { PLATFORMS } from '../../scripts/support/platforms.mjs';
import { inspectElf } from './binaries/elf.mjs';
import { inspectMachO } from './binaries/mach-o.mjs';
import { inspectPe } from './binaries/pe.mjs';

const INSPECTORS = { linux: inspectElf, darwin: inspectMachO, win32: inspectPe };
const ENTRY_POINTS = ['napi_register_module_v1', 'node_api_module_get_api_version_v1'];
const RUNTIME_LICENCES = ['libc++', 'libc++abi', 'libunwind', 'mingw-w64', 'musl', 'zig'];

function shipped(file) {
  if (existsSync(fromRoot('prebuilds', file))) return fromRoot('prebuilds', file);
  throw new ScriptError(`prebuilds/${file} is missing: run npm run prebuild:all.`);
}

function check(name) {
  const platform = PLATFORMS.find((each) => each.name === name);
  if (!platform) throw new ScriptError(`No platform is called ${name}.`);
  try {
    const { format, libraries, exported } = INSPECTORS[platform.os](shipped(platform.file), platform);
    const summary = `${exported.length} symbols: ${exported.slice(0, 8).join(', ')}`;
    assert.ok(exported.sort().join() === ENTRY_POINTS.join(), `It exports ${summary}.`);
    console.log(
      `${name}: ${format}, stripped, exports only the entry points, needs ${libraries.join(', ')}.`,
    );
  } catch (error) {
    throw error instanceof assert.AssertionError ? new ScriptError(`${name}: ${error.message}`) : error;
  }
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : PLATFORMS.map(({ name }) => name);
// Each has its own `main`, so that one failure does not hide the next.
for (const name of chosen) await main(() => check(name));
for (const name of RUNTIME_LICENCES) await main(() => shipped(`licenses/${name}.txt`));

import { existsSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { capture, packageCommand, run, runNpm, succeeds } from './commands.mjs';
import { eigenIncludeFolder } from './eigen.mjs';
import { gypEnvironment } from './gyp.mjs';
import { fromRoot } from './paths.mjs';
import { fingerprint, unlessUpToDate } from './stamps.mjs';
import { allVariants } from './variants.mjs';

/** Roughly what one variant of the kernels costs a recent x64 core under GCC. */
const CORE_SECONDS_PER_VARIANT = 80;

const addonIn = (folder) => path.join(folder, 'Release', 'quasinorm.node');

function configuredVariants(folder) {
  const cache = path.join(folder, 'CMakeCache.txt');
  if (!existsSync(cache)) return [];
  return (
    readFileSync(cache, 'utf8')
      .match(/^QUASINORM_VARIANTS:\w+=(.*)$/m)?.[1]
      .split(',') ?? []
  );
}

function announce(variants) {
  const cores = availableParallelism();
  const minutes = Math.ceil((variants.length * CORE_SECONDS_PER_VARIANT) / Math.min(cores, 4) / 60);
  console.error(
    `Compiling the native kernels for ${variants.join(', ')}: about ${minutes} min on ${cores} cores. ` +
      'Later runs compile only what changed.',
  );
}

/** Configures a CMake build in `folder`. Variants that it already has are kept, and so are their objects. */
export function configureCmake(folder, variants, { sanitize = false } = {}) {
  const wanted = new Set([...configuredVariants(folder), ...variants]);
  const definitions = [
    `--CDQUASINORM_VARIANTS=${allVariants.filter((variant) => wanted.has(variant)).join(',')}`,
    `--CDQUASINORM_SANITIZE=${sanitize ? 'ON' : 'OFF'}`,
    `--CDEIGEN3_INCLUDE_DIR=${eigenIncludeFolder()}`,
  ];
  // cmake-js picks Ninja when it is installed, and takes Node's headers from node-api-headers.
  const args = [packageCommand('cmake-js'), 'configure', '--out', folder, ...definitions];
  unlessUpToDate(path.join(folder, '.configured'), args.join(' '), () => capture(process.execPath, args));
}

/** Builds incrementally in `folder`, and returns the addon's path. */
export function buildWithCmake(folder, variants, options) {
  const configured = configuredVariants(folder);
  const added = [...new Set(variants)].filter((variant) => !configured.includes(variant));
  configureCmake(folder, variants, options);
  if (added.length > 0) announce(added);

  const addon = addonIn(folder);
  const stamp = path.join(folder, '.built');
  if (!existsSync(addon)) rmSync(stamp, { force: true });
  const configuration = readFileSync(path.join(folder, '.configured'), 'utf8');
  const inputs = `${fingerprint(['native', 'CMakeLists.txt', 'package-lock.json'])} ${configuration}`;
  unlessUpToDate(stamp, inputs, () =>
    run('cmake', ['--build', folder, '--config', 'Release', '--parallel', String(availableParallelism())]),
  );
  return addon;
}

/** The fallback without CMake. It is not incremental: any change to the sources compiles them all. */
function buildWithGyp(folder, variants) {
  const stamp = path.join(folder, '.built-with-gyp');
  const built =
    existsSync(addonIn(folder)) && existsSync(stamp) ? readFileSync(stamp, 'utf8').split(' ') : [];
  if (built.length === 0) rmSync(stamp, { force: true });
  const wanted = allVariants.filter((variant) => variants.includes(variant) || built.includes(variant));
  unlessUpToDate(stamp, [...wanted, fingerprint(['native', 'binding.gyp'])].join(' '), () => {
    announce(wanted);
    const env = { ...gypEnvironment(), QUASINORM_VARIANTS: wanted.join(',') };
    // `npm exec` puts the node-gyp that comes with npm on the path.
    runNpm(['exec', '--call', 'node-gyp rebuild'], { env });
  });
}

/** Builds build/Release/quasinorm.node with at least the given variants. */
export function buildAddon(variants) {
  const build = succeeds('cmake', ['--version']) ? buildWithCmake : buildWithGyp;
  build(fromRoot('build'), variants);
}

import { cpSync, existsSync, mkdtempSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { buildAddon } from '../../../scripts/support/addon.mjs';
import { capture, runNpm } from '../../../scripts/support/commands.mjs';
import { fromRoot } from '../../../scripts/support/paths.mjs';
import { PLATFORMS } from '../../../scripts/support/platforms.mjs';
import { selectVariants } from '../../../scripts/support/variants.mjs';

function thisPlatform() {
  const libc = process.report.getReport().header.glibcVersionRuntime ? 'glibc' : 'musl';
  return PLATFORMS.find(
    (each) => each.os === process.platform && each.arch === process.arch && (each.libc ?? libc) === libc,
  );
}

function developmentBinary() {
  if (process.env.QUASINORM_ADDON) return process.env.QUASINORM_ADDON;
  buildAddon(selectVariants('best'));
  return fromRoot('build', 'Release', 'quasinorm.node');
}

/** Packs the checkout into `folder`, and returns the tarball's path. */
export function pack(folder) {
  runNpm(['pack', '--pack-destination', folder], { stdio: 'pipe' });
  return path.join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
}

/**
 * Like `pack`, but if there is no prebuild for this platform, the development binary stands in:
 * in this tarball only, since one left in the checkout could be released.
 */
export function packWithBinary(folder) {
  const tarball = pack(folder);
  const { file } = thisPlatform();
  if (existsSync(fromRoot('prebuilds', file))) return tarball;

  console.log(`The development binary stands in for prebuilds/${file}.`);
  const unpacked = mkdtempSync(path.join(folder, 'unpacked-'));
  capture('tar', ['-xzf', tarball, '-C', unpacked]);
  cpSync(developmentBinary(), path.join(unpacked, 'package', 'prebuilds', file));
  capture('tar', ['-czf', tarball, '-C', unpacked, 'package']);
  return tarball;
}

import { existsSync, readFileSync } from 'node:fs';
import { runNpm } from './commands.mjs';
import { fromRoot } from './paths.mjs';

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

function isInstalled([folder, { version, optional }]) {
  const manifest = fromRoot(folder, 'package.json');
  // Optional packages are mostly binaries for other platforms.
  return existsSync(manifest) ? readJson(manifest).version === version : optional;
}

/** Runs `npm ci` if node_modules lacks a package of the lockfile or holds another version of it. */
export function installDependencies() {
  const locked = Object.entries(readJson(fromRoot('package-lock.json')).packages);
  if (locked.filter(([folder]) => folder !== '').every(isInstalled)) return;
  console.error('Installing the npm dependencies.');
  runNpm(['ci', '--include=dev', '--no-audit', '--no-fund']);
}

import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { runNpm } from '../../../scripts/support/commands.mjs';

/** Runs `npm install` in a new, empty project under `folder`, and returns the project's path. */
export function installInProject(folder, name, args, env) {
  // A path with a space in it is what most often breaks a gyp build.
  const project = path.join(folder, `${name} user`);
  mkdirSync(project);
  writeFileSync(path.join(project, 'package.json'), '{ "private": true }');
  console.log(`${name}: npm install ${args.join(' ')}`);
  runNpm(['install', '--no-audit', '--no-fund', '--prefer-offline', ...args], {
    cwd: project,
    env,
    stdio: 'pipe',
  });
  return project;
}

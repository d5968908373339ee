import { cpSync, existsSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { capture } from '../../../scripts/support/commands.mjs';
import { fromRoot } from '../../../scripts/support/paths.mjs';

/** The URL of a new repository in `folder` that holds the tracked files as they are now, committed or not. */
export function gitUrl(folder) {
  const repository = path.join(folder, 'repository');
  const tracked = capture('git', ['ls-files', '-z']).split('\0');
  for (const file of tracked.filter((name) => name && existsSync(fromRoot(name)))) {
    cpSync(fromRoot(file), path.join(repository, file));
  }
  const git = (...args) => capture('git', args, { cwd: repository });
  git('init');
  git('add', '--all');
  git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '--no-gpg-sign', '-m', 'Copy');
  return `git+${pathToFileURL(repository)}`;
}

import { existsSync } from 'node:fs';
import path from 'node:path';

/** The environment in which node-gyp builds on all cores, from the running Node's own headers. */
export function gypEnvironment() {
  const prefix = path.resolve(process.execPath, '..', '..');
  const hasHeaders = existsSync(path.join(prefix, 'include', 'node', 'common.gypi'));
  return {
    JOBS: process.env.JOBS ?? 'max',
    ...(hasHeaders && !process.env.npm_config_nodedir && { npm_config_nodedir: prefix }),
  };
}

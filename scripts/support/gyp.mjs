import { existsSync } from 'node:fs';
import path from 'node:path';

/** The environment in which node-gyp builds `variants` on all cores, from the running Node's own headers. */
export function gypEnvironment(variants) {
  const prefix = path.resolve(process.execPath, '..', '..');
  const hasHeaders = existsSync(path.join(prefix, 'include', 'node', 'common.gypi'));
  return {
    QUASINORM_VARIANTS: variants.join(','),
    JOBS: process.env.JOBS ?? 'max',
    ...(hasHeaders && !process.env.npm_config_nodedir && { npm_config_nodedir: prefix }),
  };
}

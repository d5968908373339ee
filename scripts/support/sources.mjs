import { readFileSync } from 'node:fs';
import { fromRoot } from './paths.mjs';

/** The C++ sources of native/sources.txt, relative to the package root. */
export const nativeSources = () =>
  readFileSync(fromRoot('native', 'sources.txt'), 'utf8')
    .match(/^(binding|kernels)\/\S+/gm)
    .map((source) => `native/${source}`);

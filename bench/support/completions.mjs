import { predictEntries } from 'quasinorm';
import { relativeError } from './measures.mjs';

/** The paper's experiment: twice as many entries as degrees of freedom. */
export const PAPER = { size: 100, rank: 5, entries: 1950, sigma: 0.1 };

export const completionError = (result, { test }) =>
  relativeError(predictEntries(result, ...test.at), test.truth);

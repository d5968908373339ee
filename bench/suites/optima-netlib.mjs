import { compareCases } from '../support/convex-cases.mjs';

export const title = 'as optima, on two badly scaled Netlib matrices; worst of 5 seeds';
export const needsData = true;

export const run = async (python) => compareCases(python, await python.call('cases.netlib', { seeds: 5 }));

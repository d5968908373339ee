import { compareCases } from '../support/convex-cases.mjs';

export const title =
  "the optimum at p = 1, and the objective at p < 1 against the l1 solution's; worst of 3 seeds";
export const needsData = false;

export const run = async (python) => compareCases(python, await python.call('cases.synthetic', { seeds: 3 }));

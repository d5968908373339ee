import { expect, it } from 'vitest';
import { runNode } from './support/node-process.js';

const EXPORTS = {
  quasinorm: [
    'QuasinormError',
    'completeMatrix',
    'crossValidate',
    'decisionFunction',
    'fitClassifier',
    'fitRegression',
    'identifySystem',
    'minimizeLp',
    'minimizePenalized',
    'minimizeSchatten',
    'nativeInfo',
    'partialDct',
    'polynomialRoots',
    'predict',
    'predictEntries',
    'projectEpigraph',
    'proxLp',
    'recoverLowRank',
    'recoverSparse',
    'regressionPath',
    'sets',
    'simulate',
    'svd',
    'toDense',
  ],
};

it.each(Object.entries(EXPORTS))('%s exports its API and no more, to require and import', (entry, names) => {
  const program = `import('${entry}').then((imported) => {
    const required = require('${entry}');
    console.log(JSON.stringify(Object.keys(required).map((name) => imported[name] === required[name] && name)));
  })`;
  expect(JSON.parse(runNode(['-e', program])).sort()).toEqual(names);
});

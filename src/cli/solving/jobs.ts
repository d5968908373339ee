import { completeMatrix } from '../../problems/complete-matrix.js';
import { crossValidate } from '../../problems/cross-validate.js';
import { fitClassifier } from '../../problems/fit-classifier.js';
import { fitRegression } from '../../problems/fit-regression.js';
import { identifySystem } from '../../problems/identify-system.js';
import { recoverSparse } from '../../problems/recover-sparse.js';
import { regressionPath } from '../../problems/regression-path.js';
import { classifyWithChosenLoss } from './choose-loss.js';

/** What the solving thread can be asked to do. */
export const JOBS = {
  classifyWithChosenLoss,
  completeMatrix,
  crossValidate,
  fitClassifier,
  fitRegression,
  identifySystem,
  recoverSparse,
  regressionPath,
};

import type { Model } from '../../io/model-types.js';
import type { RegressionResult } from '../../problems/regression-input.js';
import type { Progress } from '../../types.js';

/** What a report shows. Every string in it may be a user's text. */
export interface ReportInput {
  /** The command and its files, such as "classify mails.csv". */
  title: string;
  /** A sparse recovery, classifier, regression, cross-validation, completion or identification. */
  model: Model;
  /** The lines of the terminal's summary. */
  facts: readonly (readonly [label: string, value: string])[];
  /** At most a few thousand reports, in order. It may be empty. */
  history: readonly Progress[];
  /** For `regress`: the fits along the path, largest λ first. */
  path?: readonly RegressionResult[];
  /** For `identify`. */
  signals?: { measured: Float64Array; simulated: Float64Array };
}

import type { Linear } from '../../linalg/operator.js';
import type { Conclusion, Measures } from '../driver.js';

export type Family = 'gaussian' | 'logistic';

/** min loss(Ax + intercept) + λ·Σ wᵢ|xᵢ|ᵖ, checked, in the user's units. Standardising is in the weights. */
export interface Regression {
  A: Linear;
  /** The responses; for 'logistic', each row's sign. */
  b: Float64Array;
  family: Family;
  hasIntercept: boolean;
  weights: Float64Array;
}

export interface Model {
  coefficients: Float64Array;
  intercept: number;
}

export interface Fitted extends Model, Measures, Conclusion {}

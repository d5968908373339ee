import type { Doubles, Indices } from './arguments.js';

/** gradient.cpp: secant products, and the log loss. */
export interface GradientKernels {
  differenceDot(a: Doubles, b: Doubles, c: Doubles, d: Doubles): number;
  dotWithDifference(a: Doubles, c: Doubles, d: Doubles): number;
  summariseMove(from: Doubles, to: Doubles, last: Doubles, out: Doubles): void;
  packLargeSteps(
    x: Doubles,
    gradient: Doubles,
    step: number,
    bound: number,
    values: Doubles,
    positions: Indices,
  ): number;
  logLossSlopes(scores: Doubles, signs: Doubles, offset: number, slopes: Doubles): number;
  logLossOffset(scores: Doubles, signs: Doubles, guess: number): number;
  logLossGap(slopes: Doubles, share: number): number;
}

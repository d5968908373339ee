import type { Doubles, Indices } from './arguments.js';

type RowKernel = (
  rows: Indices,
  factors: Doubles,
  places: Indices,
  turns: Doubles,
  window: Doubles,
  grid: Doubles,
  y: Doubles,
) => void;

/** Fast transforms, and the recovery that they allow. */
export interface TransformKernels {
  // dct.cpp
  dctFold(x: Doubles, gains: Doubles, start: number, grid: Doubles): void;
  dctUnfold(grid: Doubles, gains: Doubles, start: number, x: Doubles): void;
  laneFft(radices: Indices, twiddles: Doubles, grid: Doubles): void;
  laneFftAdjoint(radices: Indices, twiddles: Doubles, grid: Doubles): void;
  dctReadRows: RowKernel;
  dctSpreadRows: RowKernel;

  // magnitudes.h
  countMagnitudes(x: Doubles, density: number, counts: Doubles): void;
  mapMagnitudes(slopes: Doubles, intercepts: Doubles, density: number, x: Doubles): void;
}

import type { Doubles, Flag, Indices } from './arguments.js';

/** Coordinate descent. `starts`, `indices` and `values` are the columns of the design. */
export interface CoordinateKernels {
  // coordinate.cpp
  coordinateSweep(
    starts: Indices,
    indices: Indices,
    values: Doubles,
    set: Indices,
    h: Doubles,
    total: number,
    means: Doubles,
    curvatures: Doubles,
    kappas: Doubles,
    deadZones: Doubles,
    p: number,
    x: Doubles,
    s: Doubles,
  ): number;
  coordinateApply(
    starts: Indices,
    indices: Indices,
    values: Doubles,
    set: Indices,
    x: Doubles,
    out: Doubles,
  ): void;
  coordinateMoments(
    starts: Indices,
    indices: Indices,
    values: Doubles,
    set: Indices,
    h: Doubles,
    isCentred: Flag,
    means: Doubles,
    curvatures: Doubles,
  ): void;
  coordinateScreen(slopes: Doubles, zones: Doubles, level: number, chosen: Indices, ratios: Doubles): number;
  coordinateNormalise(
    starts: Indices,
    values: Doubles,
    rows: number,
    isCentred: Flag,
    means: Doubles,
    norms: Doubles,
    deviations: Doubles,
  ): void;
}

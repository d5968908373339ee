export type Doubles = Float64Array;
export type Indices = Int32Array;
export type Bytes = Uint8Array;
/** 1 for success, 0 for failure. */
export type Flag = number;

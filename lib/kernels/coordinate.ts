export interface CoordinateKernels {}

export interface SystemKernels {}

export interface TransformKernels {}

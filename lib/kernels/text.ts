export interface TextKernels {}

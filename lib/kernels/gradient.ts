export interface GradientKernels {}

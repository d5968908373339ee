export interface CompletionKernels {}

export type { ReadOptions } from './contents.js';
export { loadModel, saveModel } from './model.js';
export type { Model, ModelNames } from './model-types.js';
export { type FileMatrix, readMatrix } from './read-matrix.js';
export { writeMatrix } from './write-matrix.js';

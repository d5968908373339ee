// A user's code, type-checked against an installed copy. The expected errors show that the types are not `any`.
import { QuasinormError, recoverSparse, type SparseRecoveryResult, type Status } from 'quasinorm';
import { readMatrix, saveModel } from 'quasinorm/io';

export async function solve(file: string): Promise<Status> {
  const A = await readMatrix(file);
  const result: SparseRecoveryResult = recoverSparse({ A, b: [1, 1] }, { p: 0.5 });
  await saveModel('x.model', result);
  // @ts-expect-error: b is required.
  recoverSparse({ A });
  // @ts-expect-error: a path is a string.
  await readMatrix(1);
  return result.status;
}

export const isUnavailable = (error: unknown) =>
  error instanceof QuasinormError && error.code === 'NATIVE_UNAVAILABLE';

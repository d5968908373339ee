import { tooLarge } from '../errors.js';

/** A size within the limits may still be more than the machine, or one JavaScript array, can hold. */
export async function withinMemory<Value>(file: string, work: () => Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (cause) {
    const isAllocation =
      cause instanceof RangeError &&
      /alloc|Invalid (typed array|array buffer|string) length|"size"/i.test(cause.message);
    throw isAllocation ? tooLarge(file, 'There is not enough memory for it.') : cause;
  }
}

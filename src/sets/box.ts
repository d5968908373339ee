import { kernels } from '../../lib/addon.js';
import { expected } from '../input/errors.js';
import { isArrayLike, readBounds } from '../input/vectors.js';
import type { Vector } from '../types.js';
import type { Shape, Tagged } from './shape.js';

export interface BoxSet extends Tagged<'box'> {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** lower ≤ x ≤ upper. Entries may be infinite, and one side may be a single number. */
export function box(lower: Vector | number, upper: Vector | number): BoxSet {
  const sized: unknown = isArrayLike(lower) ? lower : upper;
  if (!isArrayLike(sized) || sized.length === 0) {
    throw expected(
      'lower or upper',
      'an array with at least one number, which gives the size of the box',
      sized,
    );
  }
  return {
    kind: 'box',
    size: sized.length,
    ...readBounds(lower, upper, { size: sized.length, per: 'entry of lower' }),
  };
}

export function boxShape(lower: Float64Array, upper: Float64Array): Shape {
  return {
    size: lower.length,
    project: (x, out) => kernels.projectBox(x, lower, upper, out),
    form: { kind: 'box', lower, upper },
  };
}

import { kernels } from '../../lib/addon.js';
import { readDimension, readNonNegative } from '../input/scalars.js';
import { filled } from '../linalg/vectors.js';
import { boxShape } from './box.js';
import type { Shape, Tagged } from './shape.js';

export interface HingeSet extends Tagged<'hinge'> {
  readonly maxLoss: number;
}

/** The mean of max(0, 1 − vᵢ) is at most maxLoss. */
export function hinge(size: number, maxLoss: number): HingeSet {
  return { kind: 'hinge', size: readDimension(size, 'size'), maxLoss: readNonNegative(maxLoss, 'maxLoss') };
}

export function hingeShape(size: number, maxLoss: number): Shape {
  if (maxLoss === 0) return boxShape(filled(size, 1), filled(size, Infinity));
  const total = size * maxLoss;
  return {
    size,
    project: (x, out) => kernels.projectHinge(x, total, out),
    form: { kind: 'budget', kinks: filled(size, 1), slopeAbove: 0, total },
  };
}

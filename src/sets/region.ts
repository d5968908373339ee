import { kernels } from '../../lib/addon.js';
import { composed } from '../linalg/assemble.js';
import type { Linear, VectorMap } from '../linalg/operator.js';
import { filled, image, rootMeanSquare } from '../linalg/vectors.js';
import type { Block, Form } from './shape.js';

/** A block whose set is not made of others. */
export interface Primitive {
  map: Linear | undefined;
  size: number;
  project: VectorMap;
  form: Form;
}

/** A set as solvers take it: bounds on x itself, and primitives for the rest. */
export interface Region {
  lower: Float64Array;
  upper: Float64Array;
  primitives: Primitive[];
}

export function toRegion(blocks: readonly Block[], size: number): Region {
  const region: Region = { lower: filled(size, -Infinity), upper: filled(size, Infinity), primitives: [] };
  const add = (map: Linear | undefined, { form, ...shape }: Block['shape']): void => {
    if (Array.isArray(form)) {
      for (const part of form) add(part.map && map ? composed(part.map, map) : (part.map ?? map), part.shape);
    } else if (form.kind === 'box' && !map) {
      for (let i = 0; i < size; i++) {
        region.lower[i] = Math.max(region.lower[i], form.lower[i]);
        region.upper[i] = Math.min(region.upper[i], form.upper[i]);
      }
    } else {
      region.primitives.push({ map, form, ...shape });
    }
  };
  for (const { map, shape } of blocks) add(map, shape);
  return region;
}

/** The centre and radius of a primitive that is a 2-norm ball or a single point. */
export function asBall({ form }: Primitive): { center: Float64Array; radius: number } | undefined {
  if (form.kind === 'ball') return form;
  const isPoint = form.kind === 'box' && form.lower.every((lower, i) => lower === form.upper[i]);
  return isPoint ? { center: form.lower, radius: 0 } : undefined;
}

/**
 * The largest distance of a block's point from its set, relative to the size of that point. Where the map
 * sends x to nearly zero, as in Ax = 0, the size is that of a typical image of x instead. At x = 0 it is
 * the size of the nearest point of the set, so that no unit can make the origin look feasible.
 */
export function violationOf(blocks: readonly Block[]): (x: Float64Array) => number {
  const gains = blocks.map(({ map }) =>
    map ? rootMeanSquare(map.rowNorms()) * Math.sqrt(map.rows / map.cols) : 0,
  );
  return (x) => {
    let worst = 0;
    for (const [k, { map, shape }] of blocks.entries()) {
      const point = map ? image(map, x) : x;
      const nearest = new Float64Array(shape.size);
      shape.project(point, nearest);
      const distance = kernels.distance(point, nearest);
      const size = Math.max(kernels.norm(point), distance, 1e-2 * gains[k] * kernels.norm(x));
      if (distance !== 0) worst = Math.max(worst, distance / size);
    }
    return worst;
  };
}

import { kernels } from '../../../../lib/addon.js';
import { stacked } from '../../../linalg/assemble.js';
import type { LinearMap, VectorMap } from '../../../linalg/operator.js';
import { ScaledOperator } from '../../../linalg/scaled.js';
import { SparseOperator } from '../../../linalg/sparse.js';
import {
  combination,
  filled,
  image,
  product,
  reciprocals,
  rootMeanSquare,
  times,
} from '../../../linalg/vectors.js';
import type { Primitive, Region } from '../../../sets/region.js';
import type { Form } from '../../../sets/shape.js';
import { nearestToZero, Penalty } from '../../penalty.js';

/** The set that rows `top` to `top + size` of Kx must lie in. */
export interface Part {
  top: number;
  size: number;
  project: VectorMap;
  form: Form;
}

/** A region as Kx ∈ parts, where K has columns of unit norm and the origin misses the parts by about 1. */
export interface ScaledRegion {
  K: LinearMap;
  parts: Part[];
  penalty: Penalty;
  /** Whether K is the identity, so that the one part's projection is the region's. */
  isDirect: boolean;
}

function scaleForm(form: Form, scale: Float64Array): Form {
  switch (form.kind) {
    case 'box':
      return { kind: 'box', lower: product(form.lower, scale), upper: product(form.upper, scale) };
    case 'ball':
      return { kind: 'ball', center: product(form.center, scale), radius: form.radius * scale[0] };
    case 'budget':
      return { ...form, kinks: product(form.kinks, scale), total: form.total * scale[0] };
    default:
      return form;
  }
}

function scalePart({ size, project, form }: Primitive, top: number, scale: Float64Array): Part {
  const unscaled = new Float64Array(size);
  const scaledProject: VectorMap = (v, out) => {
    kernels.divide(v, scale, unscaled);
    project(unscaled, out);
    kernels.multiply(out, scale, out);
  };
  return { top, size, project: scaledProject, form: scaleForm(form, scale) };
}

/** Unless `columnsAreFree`, all columns share one scale, as the entries of a matrix must to keep its rank. */
export function scaleRegion(
  region: Region,
  weights: Float64Array,
  p: number,
  columnsAreFree = true,
): ScaledRegion {
  const { primitives } = region;
  const origin = nearestToZero(region);
  const maps = primitives.map(({ map }) => map ?? SparseOperator.identity(origin.length));
  const K = stacked(maps);
  const rowScale = new Float64Array(K.rows);
  const tops: number[] = [];
  let unit = 0;
  for (const [k, { size, form, project }] of primitives.entries()) {
    tops.push(k === 0 ? 0 : tops[k - 1] + primitives[k - 1].size);
    // Only a box keeps its shape, and its projection, when its rows are scaled one by one.
    const norms = maps[k].rowNorms();
    const scale = reciprocals(form.kind === 'box' ? norms : filled(size, rootMeanSquare(norms)));
    rowScale.set(scale, tops[k]);
    const [point, nearest] = [image(maps[k], origin), new Float64Array(size)];
    project(point, nearest);
    unit = Math.max(unit, kernels.maxAbs(product(combination(1, point, -1, nearest), scale)));
  }
  unit ||= 1;
  const colNorms = K.columnNorms(rowScale);
  const colScale = reciprocals(columnsAreFree ? colNorms : filled(K.cols, rootMeanSquare(colNorms)));
  const partScale = rowScale.map((scale) => scale / unit);
  return {
    K: new ScaledOperator(K, rowScale, colScale),
    parts: primitives.map((primitive, k) =>
      scalePart(primitive, tops[k], partScale.subarray(tops[k], tops[k] + primitive.size)),
    ),
    penalty: new Penalty(p, weights, times(unit, colScale), region),
    isDirect: primitives.length === 1 && !primitives[0].map,
  };
}

export function selectColumns(region: ScaledRegion, columns: Int32Array): ScaledRegion {
  if (columns.length === region.K.cols) return region;
  return {
    K: region.K.selectColumns(columns),
    parts: region.parts,
    penalty: region.penalty.select(columns),
    isDirect: false,
  };
}

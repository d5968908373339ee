// Builds the product's sets from the peers' descriptions of them.
import { sets } from 'quasinorm';

/** A set that the product does not know: the cone ‖head of (x − apex)‖ ≤ slope · last of (x − apex). */
function userCone({ apex, slope }) {
  const last = apex.length - 1;
  return {
    size: apex.length,
    project(x, out) {
      const offset = x.map((entry, i) => entry - apex[i]);
      const radius = Math.hypot(...offset.subarray(0, last));
      if (radius <= slope * offset[last]) return out.set(x);
      const height = Math.max((slope * radius + offset[last]) / (1 + slope ** 2), 0);
      const shrinkage = height > 0 ? (slope * height) / radius : 0;
      out.set(apex.map((entry, i) => entry + (i === last ? height : shrinkage * offset[i])));
    },
  };
}

const SET_BUILDERS = {
  box: ({ lower, upper }) => sets.box(lower, upper),
  halfspace: ({ a, b }) => sets.halfspace(a, b),
  simplex: ({ size, total }) => sets.simplex(size, total),
  ball: ({ center, radius, norm }) => sets.ball(center, radius, norm === 'inf' ? Infinity : norm),
  hinge: ({ size, maxLoss }) => sets.hinge(size, maxLoss),
  positiveSemidefinite: ({ n }) => sets.positiveSemidefinite(n),
  hankel: ({ shape }) => sets.hankel(...shape),
  preimage: ({ A, set }) => sets.preimage(A, buildSet(set)),
  intersection: ({ parts }) => sets.intersection(...parts.map(buildSet)),
  cone: userCone,
};

export const buildSet = (description) => SET_BUILDERS[description.kind](description);

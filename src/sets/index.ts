import { ball } from './ball.js';
import { box } from './box.js';
import { intersection, preimage } from './composite.js';
import { halfspace } from './halfspace.js';
import { hankel } from './hankel.js';
import { hinge } from './hinge.js';
import { positiveSemidefinite } from './positive-semidefinite.js';
import { simplex } from './simplex.js';

/** The built-in convex sets. They are plain data, they nest, and they may hold a user's set. */
export const sets = Object.freeze({
  box,
  halfspace,
  simplex,
  ball,
  hinge,
  preimage,
  intersection,
  positiveSemidefinite,
  hankel,
});

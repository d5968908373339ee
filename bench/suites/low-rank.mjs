import { recoverLowRank } from 'quasinorm';
import { entriesOf } from '../support/low-rank.mjs';
import { countIf, medianOf, milliseconds, relativeError, scaled, timed } from '../support/measures.mjs';

const INSTANCES = 10;
const SHAPE = { rows: 20, cols: 20, rank: 2 };
const FREEDOM = SHAPE.rank * (SHAPE.rows + SHAPE.cols - SHAPE.rank);
const MEASUREMENTS_PER_FREEDOM = [1.1, 1.2, 1.5, 2, 2.5];
const MAX_ERROR = 1e-6;
// An interior-point method stops short of rounding level, so its bar is lower.
const MAX_PEER_ERROR = 1e-3;

export const title = `20x20 matrices of rank 2 recovered from Gaussian measurements, of ${INSTANCES}`;
export const needsData = false;

function solveScaled({ problem, truth }, factor) {
  const result = timed(() => recoverLowRank({ ...problem, b: scaled(problem.b, factor) }, { threads: 1 }));
  return { error: relativeError(entriesOf(result), scaled(truth, factor)), seconds: result.seconds };
}

export async function run(python) {
  const rows = [];
  for (const ratio of MEASUREMENTS_PER_FREEDOM) {
    const count = Math.round(ratio * FREEDOM);
    const [asIs, inOtherUnits, peerErrors] = [[], [], []];
    for (let seed = 0; seed < INSTANCES; seed++) {
      const instance = await python.call('low_rank.gaussian', { seed, ...SHAPE, count });
      asIs.push(solveScaled(instance, 1));
      inOtherUnits.push(solveScaled(instance, 1e-6));
      const x = await python.call('low_rank.nuclear', { problem: instance.problem });
      peerErrors.push(relativeError(x, instance.truth));
    }
    const counts = [asIs, inOtherUnits].map((runs) => countIf(runs, ({ error }) => error <= MAX_ERROR));
    const peer = countIf(peerErrors, (error) => error <= MAX_PEER_ERROR);
    rows.push({
      measurements: count,
      'per parameter': ratio,
      'nuclear norm (Clarabel)': peer,
      'as is': counts[0],
      'b*1e-6': counts[1],
      'median ms': milliseconds(medianOf(asIs, 'seconds')),
      target: '>= nuclear norm',
      met: counts.every((recovered) => recovered >= peer),
    });
  }
  return rows;
}

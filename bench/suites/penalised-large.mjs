import { fitRegression, partialDct } from 'quasinorm';
import { medianOf, timed } from '../support/measures.mjs';
import { race } from '../support/race.mjs';

const INSTANCES = 3;
const [N, TUNING_N, LAMBDA] = [2 ** 20, 2 ** 15, 1 / 30];
/** PyLops may stop this far above the objective of quasinorm's answer. */
const SLACK = 1e-4;
const TARGET_RATIO = 3;

export const title = `time to one objective on a partial DCT: n = 2^20, m = n/8, s = m/5, lambda = 1/30; medians of ${INSTANCES}`;
export const needsData = false;

const solve = ({ n, frequencies, b }) =>
  timed(() => fitRegression({ A: partialDct(n, frequencies), b, lambda: LAMBDA }, { threads: 1 }));

const objectiveOf = (python, x, { frequencies, b }) =>
  python.call('penalised.objective', { x, frequencies, b, penalty: LAMBDA });

async function prepare(python, seed, n) {
  const { frequencies, b } = await python.call('penalised.instance', {
    seed,
    n,
    rows: n / 8,
    non_zeros: Math.floor(n / 40),
  });
  const instance = { n, frequencies, b, penalty: LAMBDA };
  return {
    ...instance,
    goal: (1 + SLACK) * (await objectiveOf(python, solve(instance).coefficients, instance)),
  };
}

/** The fastest settings are near the edge of divergence. A run that fails costs nothing, and the next is tried. */
async function halfThreshold(python, instance, ranked) {
  for (;;) {
    const run = await python.call('penalised.half_thresholding', { ...instance, ...ranked[0] });
    if (run.objective <= instance.goal || ranked.length === 1) return { ...run, ...ranked[0] };
    ranked.shift();
  }
}

/** PyLops gets the best of 64 steps and threshold schedules, ranked untimed on a smaller instance. */
export async function run(python) {
  const ranked = await python.call('penalised.ranked_settings', await prepare(python, INSTANCES, TUNING_N));
  if (ranked.length === 0) return [{ solver: 'PyLops reached the objective with no setting', met: false }];
  const instances = [];
  for (let seed = 0; seed < INSTANCES; seed++) instances.push(await prepare(python, seed, N));
  const { quasinorm, pylops } = await race(
    {
      quasinorm: async (instance) => {
        const { coefficients, iterations, seconds } = solve(instance);
        return { iterations, seconds, objective: await objectiveOf(python, coefficients, instance) };
      },
      pylops: (instance) => halfThreshold(python, instance, ranked),
    },
    instances,
  );

  const arrivals = (runs) => runs.filter(({ objective }, index) => objective <= instances[index].goal).length;
  const row = (solver, runs) => ({
    solver,
    reached: `${arrivals(runs)} of ${INSTANCES}`,
    objective: medianOf(runs, 'objective').toFixed(2),
    iterations: medianOf(runs, 'iterations'),
    seconds: medianOf(runs, 'seconds').toFixed(2),
  });
  const ratio = medianOf(pylops, 'seconds') / medianOf(quasinorm, 'seconds');
  return [
    row('quasinorm', quasinorm),
    {
      ...row(`PyLops FISTA, step ${ranked[0].step}, threshold lowered over ${ranked[0].ramp} steps`, pylops),
      'speed-up': ratio.toFixed(1),
      target: `>= ${TARGET_RATIO}`,
      met: ratio >= TARGET_RATIO && arrivals(pylops) === INSTANCES,
    },
  ];
}

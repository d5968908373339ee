import { identifySystem } from 'quasinorm';
import { countIf } from '../support/measures.mjs';

const INSTANCES = 10;
const MAX_MEAN_ORDER = { 2: 2.2, 6: 6, 10: 8 };
const MIN_TRUE_ORDERS = 9;

export const title = `the order found on ${INSTANCES} systems of each kind`;
export const needsData = false;

const meanOf = (runs, key) => runs.reduce((sum, run) => sum + run[key], 0) / runs.length;

async function shortRecords(python, order, maxMean) {
  const runs = [];
  for (let seed = 0; seed < INSTANCES; seed++) {
    const problem = await python.call('identification.random_system', { seed, order });
    const result = identifySystem(problem, { threads: 1 });
    const { misfit, values } = await python.call('identification.assess', {
      problem,
      taps: result.impulseResponse,
    });
    const [coarse, fine] = [1e-4, 1e-5].map((threshold) => countIf(values, (value) => value > threshold));
    const feasible = result.status === 'converged' && misfit <= problem.epsilon * (1 + 1e-6);
    const convex = identifySystem(problem, { p: 1, threads: 1 }).order;
    runs.push({
      order: result.order,
      convex,
      feasible,
      agrees: coarse === result.order && fine === result.order,
    });
  }
  const [feasible, agrees] = ['feasible', 'agrees'].map((key) => countIf(runs, (run) => run[key]));
  return {
    systems: `order ${order}, 50 samples, 40 taps`,
    'mean order': meanOf(runs, 'order').toFixed(1),
    'at p = 1': meanOf(runs, 'convex').toFixed(1),
    feasible: `${feasible} of ${INSTANCES}`,
    'same at 1e-4 and 1e-5': `${agrees} of ${INSTANCES}`,
    target: `mean <= ${maxMean}, all, all`,
    met: meanOf(runs, 'order') <= maxMean && feasible === INSTANCES && agrees === INSTANCES,
  };
}

async function lightlyDamped(python) {
  const runs = [];
  for (let seed = 0; seed < INSTANCES; seed++)
    runs.push(identifySystem(await python.call('identification.lightly_damped', { seed }), { threads: 1 }));
  const right = countIf(runs, ({ status, order }) => status === 'converged' && order === 4);
  return {
    systems: 'order 4, radius 0.99, 4000 samples',
    'mean order': meanOf(runs, 'order').toFixed(1),
    'true order': `${right} of ${INSTANCES}`,
    target: `true order >= ${MIN_TRUE_ORDERS}`,
    met: right >= MIN_TRUE_ORDERS,
  };
}

export async function run(python) {
  const rows = [];
  for (const [order, maxMean] of Object.entries(MAX_MEAN_ORDER))
    rows.push(await shortRecords(python, Number(order), maxMean));
  return [...rows, await lightlyDamped(python)];
}

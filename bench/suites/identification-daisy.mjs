import { identifySystem, simulate } from 'quasinorm';

const MAX_DRYER_ORDER = 5;
const MIN_FIT = 84;

export const title =
  'models from the first half of a record, with detrend; the whole record is simulated from rest and scored on the second half';
export const needsData = true;

function fitOn(from, output, simulated) {
  const [y, guess] = [output.subarray(from), simulated.subarray(from)];
  const mean = y.reduce((sum, value) => sum + value) / y.length;
  return (
    100 *
    (1 - Math.hypot(...y.map((value, t) => value - guess[t])) / Math.hypot(...y.map((value) => value - mean)))
  );
}

async function compare(python, name) {
  const { input, output } = await python.call('identification.daisy', { name });
  const half = input.length / 2;
  const training = { input: input.slice(0, half), output: output.slice(0, half) };
  const result = identifySystem({ ...training, detrend: true }, { threads: 1 });
  const peer = await python.call('identification.subspace', {
    training,
    whole_input: input,
    order: result.order,
  });
  const fit = fitOn(half, output, simulate(result, input));
  const isDryer = name === 'dryer';
  return {
    record: name,
    order: result.order,
    'training fit': result.fit.toPrecision(3),
    'held-out fit': fit.toPrecision(3),
    'N4SID (nfoursid), same order': fitOn(half, output, peer.output).toPrecision(3),
    warnings: result.warnings.length,
    target: isDryer ? `order <= ${MAX_DRYER_ORDER}, fit >= ${MIN_FIT}` : `a warning if fit < ${MIN_FIT}`,
    met: isDryer
      ? result.order <= MAX_DRYER_ORDER && fit >= MIN_FIT
      : fit >= MIN_FIT || result.warnings.length > 0,
  };
}

export const run = async (python) => [await compare(python, 'dryer'), await compare(python, 'ballbeam')];

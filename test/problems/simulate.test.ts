import { expect, test } from 'vitest';
import { identifySystem, simulate } from '../../src/index.js';
import { expectNear, expectRefusal } from '../support/checks.js';
import { experiment, filter } from '../support/systems.js';

const { record } = experiment({ samples: 60, noise: 0.03 });
const LAG = { stateSpace: { A: [[0.5]], B: [1], C: [2], D: 3 } };

test('matches the transfer function of a companion form, with B and C as vectors or matrices', () => {
  const A = [
    [1.2, -0.5],
    [1, 0],
  ];
  const wanted = filter([0, 2, 3], [1, -1.2, 0.5], record.input);
  expectNear(simulate({ stateSpace: { A, B: [1, 0], C: [2, 3], D: 0 } }, record.input), wanted);
  expectNear(simulate({ stateSpace: { A, B: [[1], [0]], C: [[2, 3]], D: 0 } }, record.input), wanted);
});

test('uses the initial state and the offsets', () => {
  const state = Float64Array.of(4);
  expectNear(simulate({ ...LAG, inputOffset: 1, outputOffset: 10 }, [2, 1, 1], state), [21, 16, 13]);
  expect(state[0]).toBe(4);
});

test.each([undefined, 1e6])('takes a result that has been through JSON (epsilon %s)', (epsilon) => {
  const result = identifySystem({ ...record, epsilon, detrend: true });
  const wanted = simulate(result, record.input, result.initialState);
  const asArrays = (_: string, value: unknown) => (value instanceof Float64Array ? [...value] : value);
  for (const replacer of [undefined, asArrays]) {
    const saved = JSON.parse(JSON.stringify(result, replacer));
    expect(simulate(saved, record.input, saved.initialState)).toEqual(wanted);
  }
});

test('refuses bad input, and reports an overflow', () => {
  const changed = (change: object) => ({ stateSpace: { ...LAG.stateSpace, ...change } });
  expectRefusal(() => simulate({} as never, [1]), 'a result with stateSpace');
  expectRefusal(() => simulate(changed({ A: [[1, 2]] }), [1]), 'square');
  expectRefusal(() => simulate(changed({ B: [1, 2] }), [1]), 'stateSpace.B must have length 1');
  expectRefusal(() => simulate(LAG, [1, Number.NaN]), 'input[1]');
  expectRefusal(() => simulate(LAG, [1], [1, 2]), 'initialState must have length 1');
  expectRefusal(() => simulate(changed({ A: [[1e200]] }), [1, 1, 1, 1]), 'sample 3', 'NUMERICAL_FAILURE');
});

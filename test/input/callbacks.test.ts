import { describe, expect, it } from 'vitest';
import { type ConvexSet, minimizeLp, sets } from '../../src/index.js';
import { expectInvalid, expectSparse, ownBall } from '../support/small-cases.js';

const ball = ownBall([3, 0.6], 1);
const detach = ({ buffer }: Float64Array): unknown =>
  structuredClone(buffer, { transfer: [buffer as ArrayBuffer] });

describe.each(
  (['auto', 'pqn-admm'] as const).flatMap((method) => [false, true].map((nested) => ({ method, nested }))),
)("a user's projection with $method, nested: $nested", ({ method, nested }) => {
  const solve = (project: ConvexSet['project']): Float64Array => {
    const set = { size: 2, project };
    return minimizeLp({ set: nested ? sets.intersection(set, sets.halfspace([1, 1], 9)) : set }, { method })
      .x;
  };
  /** Projects, and on its `when`-th call also runs `fault`. */
  const faulty = (
    when: number,
    fault: (x: Float64Array, out: Float64Array) => unknown,
  ): ConvexSet['project'] => {
    let calls = 0;
    return (x, out) => {
      ball.project(x, out);
      return ++calls === when ? fault(x, out) : undefined;
    };
  };

  it.each([1, 12])('may throw its own error on call %s', (when) => {
    for (const error of [
      new Error('mine'),
      new TypeError('mine'),
      new RangeError('Array buffer allocation is mine'),
    ]) {
      let caught: unknown;
      try {
        solve(
          faulty(when, () => {
            throw error;
          }),
        );
      } catch (thrown) {
        caught = thrown;
      }
      expect(caught).toBe(error);
    }
    expectSparse(solve(ball.project), [2.2, 0]);
  });

  it.each([1, 12])('is named when it misbehaves on call %s', (when) => {
    expectInvalid(
      () => solve(faulty(when, (_, out) => void out.fill(NaN, 1))),
      /out\[1\] of set.*project.*NaN/,
    );
    expectInvalid(() => solve(faulty(when, (x) => detach(x))), /project detached/);
    expectInvalid(() => solve(faulty(when, (_, out) => detach(out))), /project detached/);
    expectInvalid(() => solve(faulty(when, () => Promise.resolve())), /project must be synchronous/);
    expectSparse(solve(ball.project), [2.2, 0]);
  });

  it('must write into its second argument', () => {
    expectInvalid(() => solve((x) => x.map((entry) => Math.max(entry, 1))), /second argument/);
    expectInvalid(() => solve((x) => x.fill(1)), /second argument/);
    expectInvalid(() => solve((x) => void x.fill(1)), /second argument/);
  });

  it('may re-enter the solver, or scribble on its input', () => {
    const wanted = solve(ball.project);
    expect(solve(faulty(12, () => expect(solve(ball.project)).toEqual(wanted)))).toEqual(wanted);
    expect(solve(faulty(12, (x) => void x.fill(NaN)))).toEqual(wanted);
  });
});

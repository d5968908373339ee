import { fitClassifier } from 'quasinorm';
import { timed } from '../support/measures.mjs';

const MAX_LOSS = 0.05;
const MAX_WORDS = 56;
const MIN_ACCURACY = 0.955;

export const title = `a classifier on 2000 mails and 1899 words, with maxLoss ${MAX_LOSS}; 1000 test mails`;
export const needsData = true;

export async function run(python) {
  const { training, test } = await python.call('datasets.spam');
  const problem = { ...training, maxLoss: MAX_LOSS };
  const assess = async ({ coefficients, intercept, seconds }) => ({
    ...(await python.call('quality.classifier', { training, test, coefficients, intercept })),
    seconds,
  });
  const row = (solver, { words, loss, accuracy, seconds }) => ({
    solver,
    words,
    loss: loss.toFixed(7),
    'test accuracy': accuracy.toFixed(3),
    seconds: seconds.toFixed(2),
  });

  const highs = await assess(
    await python.call('l1_programs.classifier', { ...training, max_loss: MAX_LOSS }),
  );
  const convex = await assess(timed(() => fitClassifier(problem, { p: 1, threads: 1 })));
  const half = await assess(timed(() => fitClassifier(problem, { threads: 1 })));
  return [
    {
      solver: 'target',
      words: `<= ${MAX_WORDS}`,
      loss: `<= ${MAX_LOSS}`,
      'test accuracy': `>= ${MIN_ACCURACY}`,
    },
    {
      ...row('quasinorm, p = 0.5', half),
      met: half.words <= MAX_WORDS && half.loss <= MAX_LOSS * (1 + 1e-6) && half.accuracy >= MIN_ACCURACY,
    },
    row('quasinorm, p = 1', convex),
    row('HiGHS, l1', highs),
  ];
}

import { type Command, Option } from 'commander';
import type { Family } from '../../solvers/penalised/regression.js';
import { asClasses, loadLabelled, type TargetFlags } from '../data/labelled.js';
import { number, type SolverFlags, withExamples, withSolverFlags } from '../flags.js';
import { Session } from '../session.js';
import { solve } from '../solving/solve.js';
import { type Fact, rounded } from '../terminal.js';
import { learningCommand } from './classify.js';
import { prepareTest, supportFacts, type TestFlags, writeCoefficients } from './coefficients.js';

interface Flags extends SolverFlags, TargetFlags, TestFlags {
  lambda?: number;
  folds?: number;
  family?: Family;
  intercept: boolean;
  standardize: boolean;
}

async function regress(data: string, flags: Flags): Promise<void> {
  const session = new Session('regress', [data, flags.labels, flags.test, flags.testLabels], flags);
  const {
    features: A,
    target,
    names: columnNames,
  } = await loadLabelled(session, data, flags, flags.family === 'logistic', flags.family !== 'gaussian');
  const family = flags.family ?? (target.levels ? 'logistic' : 'gaussian');
  const { labels: b, names: classNames } =
    family === 'logistic' ? asClasses(target, flags.labels ?? data) : { labels: target.values, names: {} };
  const names = { ...columnNames, ...classNames };
  const classes =
    family === 'logistic' ? ([...new Set(b)].sort((x, y) => x - y) as [number, number]) : undefined;
  const test = await prepareTest(session, flags, { ...names, classes }, A.cols);

  const { lambda, folds, intercept, standardize } = flags;
  const problem = { A, b, family, intercept, standardize };
  const { result: fit, history } =
    lambda === undefined
      ? await solve('crossValidate', { ...problem, folds }, flags)
      : await solve('fitRegression', { ...problem, lambda }, flags);
  const isChosen = fit.kind === 'cross-validation' && fit.scores.length > 0;
  const showsPath = isChosen && flags.report !== undefined && fit.status === 'converged';
  const path = showsPath
    ? (await solve('regressionPath', { ...problem, lambdas: fit.lambdas }, flags)).result.fits
    : undefined;
  const measure = family === 'logistic' ? 'mean log loss' : 'mean squared error';
  const score: Fact[] = isChosen
    ? [['Held-out score', `${rounded(Math.min(...fit.scores))}, the ${measure} over ${folds ?? 5} folds`]]
    : [];
  const model = { ...fit, ...names };
  const { facts, figures } = test(model);
  await session.deliver({
    model,
    history,
    path,
    facts: [
      [
        'Model',
        `${family === 'logistic' ? 'logistic' : 'least squares'}, for ${target.name ?? 'the target'} on ${A.rows} rows`,
      ],
      ...supportFacts(fit.coefficients, names, 'Features used'),
      ['Intercept', rounded(fit.intercept)],
      ['Lambda', `${rounded(fit.lambda)}${isChosen ? ', by cross-validation' : ''}`],
      ...score,
      ...facts,
    ],
    extra: figures,
    write: (file) => writeCoefficients(file, fit.coefficients, names, fit.intercept),
  });
}

export function regressCommand(): Command {
  const command = learningCommand('regress')
    .description('fit a linear or logistic regression that uses few features')
    .option(
      '--lambda <L>',
      'the weight of the penalty against the summed loss (default: by cross-validation)',
      number,
    )
    .addOption(
      new Option('--folds <n>', 'the number of folds (default: 5)').argParser(number).conflicts('lambda'),
    )
    .addOption(
      new Option('--family <name>', 'the loss (default: logistic for text labels)').choices([
        'gaussian',
        'logistic',
      ]),
    )
    .option('--no-standardize', 'penalise the features in their own units')
    .action(regress);
  return withExamples(
    withSolverFlags(command, 'the coefficients', 'apg'),
    'regress houses.csv --target price --report houses.html',
    'regress X.npy --labels y.npy --lambda 2 -p 2/3',
  );
}

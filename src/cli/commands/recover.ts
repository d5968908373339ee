import { Command } from 'commander';
import { featuresOf } from '../data/labelled.js';
import { isMatrix } from '../data/table.js';
import { inOrderOf, loadVector } from '../data/vector.js';
import { number, type SolverFlags, withExamples, withSolverFlags } from '../flags.js';
import { Session } from '../session.js';
import { solve } from '../solving/solve.js';
import { rounded } from '../terminal.js';
import { supportFacts, writeCoefficients } from './coefficients.js';

interface Flags extends SolverFlags {
  epsilon?: number;
  lower?: number;
  upper?: number;
}

async function recover(matrixFile: string, vectorFile: string, flags: Flags): Promise<void> {
  const session = new Session('recover', [matrixFile, vectorFile], flags);
  const file = await session.open(matrixFile);
  const contents = await file.only(isMatrix).load();
  const {
    features: A,
    names,
    ids,
  } = 'data' in contents || flags.ignore
    ? featuresOf(session.table(file.name, contents), session)
    : { features: contents, names: {}, ids: undefined };
  const { values: b } = inOrderOf(
    ids,
    await loadVector(await session.open(vectorFile), A.rows, file.name, 'refused'),
    vectorFile,
  );
  const { epsilon = 0, lower, upper } = flags;
  const { result, history } = await solve('recoverSparse', { A, b, epsilon, lower, upper }, flags);
  await session.deliver({
    model: { ...result, ...names },
    history,
    facts: [
      ...supportFacts(result.x, names, 'Non-zeros'),
      ['Residual', `${rounded(result.residual)}, with epsilon ${rounded(epsilon)}`],
    ],
    write: (path) => writeCoefficients(path, result.x, names),
  });
}

export function recoverCommand(): Command {
  const command = new Command('recover')
    .description('find a sparse x with Ax = b, or within epsilon of it')
    .argument('<A>', 'the matrix')
    .argument('<b>', 'the measurements, as a row or a column')
    .option('--epsilon <E>', "the bound on the residual's 2-norm (default: 0)", number)
    .option('--lower <bound>', 'the least that an entry may be', number)
    .option('--upper <bound>', 'the most that an entry may be', number)
    .action(recover);
  return withExamples(
    withSolverFlags(command, 'x'),
    'recover A.mtx b.csv --out x.csv',
    'recover data.mat:A data.mat:b --epsilon 0.1 --refit',
  );
}

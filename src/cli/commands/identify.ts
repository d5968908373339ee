import { Command } from 'commander';
import { invalid } from '../../input/errors.js';
import { writeContents } from '../../io/write-matrix.js';
import { simulate } from '../../problems/simulate.js';
import { loadSignals, signalColumns } from '../data/signals.js';
import type { Table } from '../data/table.js';
import { number, numberOrAuto, type SolverFlags, withExamples, withSolverFlags } from '../flags.js';
import { Session } from '../session.js';
import { solve } from '../solving/solve.js';
import { listed, rounded } from '../terminal.js';

interface Flags extends SolverFlags {
  input?: string;
  output?: string;
  length?: number;
  epsilon?: number | 'auto';
  detrend?: boolean;
  atRest?: boolean;
}

/** By the flags, then by the usual names, then in order. */
function chooseColumns(table: Table, flags: Flags): number[] {
  const given = [
    flags.input && table.find(flags.input, '--input'),
    flags.output && table.find(flags.output, '--output'),
  ].map((j) => (j === '' ? undefined : j));
  if (given[0] !== undefined && given[0] === given[1])
    throw invalid('--input and --output must be different columns.');
  for (const j of given) if (j !== undefined) table.remove(j);
  const known = [
    given[0] ?? table.namedOneOf('u', 'input', 'in'),
    given[1] ?? table.namedOneOf('y', 'output', 'out'),
  ];
  for (const j of known) if (j !== undefined) table.remove(j);
  const missing = known.filter((j) => j === undefined).length;
  const rest = missing > 0 ? [...signalColumns(table, missing, '--input and --output')] : [];
  return known.map((j) => j ?? rest.shift() ?? 0);
}

async function identify(data: string, flags: Flags): Promise<void> {
  const session = new Session('identify', [data], flags);
  const table = await loadSignals(await session.open(data), flags.ignore);
  const [inputColumn, targetColumn] = chooseColumns(table, flags);
  const [input, output] = [inputColumn, targetColumn].map((j) => table.numbers([j], 'refused').data);
  const [inputName, targetName] = [table.nameOf(inputColumn), table.nameOf(targetColumn)];
  const { length, epsilon, detrend, atRest } = flags;
  const { result, history } = await solve(
    'identifySystem',
    { input, output, length, epsilon, detrend, atRest },
    flags,
  );
  const { order, poles, impulseResponse: taps } = result;
  const shown = Array.from(poles.real).flatMap((real, k) =>
    poles.imag[k] < 0 ? [] : [rounded(real) + (poles.imag[k] > 0 ? ` ± ${rounded(poles.imag[k])}i` : '')],
  );
  await session.deliver({
    model: { ...result, inputColumn, targetColumn, ...(table.hasNames && { inputName, targetName }) },
    history,
    signals:
      flags.report === undefined
        ? undefined
        : { measured: output, simulated: simulate(result, input, result.initialState) },
    facts: [
      ['System', `from ${inputName} to ${targetName}, over ${table.rows} samples`],
      ['Order', `${order}`],
      ...(order > 0 ? [['Poles', listed(shown)] as const] : []),
      ['Fit', `${result.fit.toFixed(1)}%`],
      [
        'Residual',
        `${rounded(result.residual)} with ${taps.length} taps, and epsilon ${rounded(result.epsilon)}`,
      ],
    ],
    write: (path) => writeContents(path, { rows: taps.length, cols: 1, data: taps }, true),
  });
}

export function identifyCommand(): Command {
  const command = new Command('identify')
    .description('find a linear system of low order from its input and output')
    .argument('<data>', 'a table with a column for each')
    .option('--input <column>', 'its name, or its number from 1 (default: u, or the first)')
    .option('--output <column>', 'likewise (default: y, or the second)')
    .option('--length <N>', 'the number of taps (default: from the data)', number)
    .option('--epsilon <E>', "the bound on the misfit's 2-norm (default: auto)", numberOrAuto)
    .option('--detrend', "remove each signal's mean first")
    .option('--at-rest', 'the system was at rest when the record began')
    .action(identify);
  return withExamples(
    withSolverFlags(command, 'the impulse response'),
    'identify dryer.dat --detrend --report dryer.html',
    'identify log.csv --input valve --output level --save tank.model',
  );
}

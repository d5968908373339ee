const LINE_WIDTH = 100;

function printWrapped(heading, words) {
  let line = `  ${heading}`;
  for (const word of words) {
    if (line.length + 1 + word.length > LINE_WIDTH) {
      console.log(line);
      line = '   ';
    }
    line += ` ${word}`;
  }
  console.log(line);
}

/** Prints the words that a filter uses, the most telling first. */
export function printWords({ p, fit }, vocabulary) {
  const { coefficients, support } = fit;
  const strongestFirst = [...support].sort((a, b) => Math.abs(coefficients[b]) - Math.abs(coefficients[a]));
  const wordsOfSign = (sign) =>
    strongestFirst
      .filter((column) => Math.sign(coefficients[column]) === sign)
      .map((column) => vocabulary[column]);
  console.log(`\nThe ${support.length} words at p = ${p}, strongest first`);
  printWrapped('Spam:', wordsOfSign(1));
  printWrapped('Not spam:', wordsOfSign(-1));
}

export function printSummary(filters, isa) {
  const printRow = (...cells) =>
    console.log(
      cells
        .map((cell) => String(cell).padEnd(15))
        .join('')
        .trimEnd(),
    );
  console.log();
  printRow('p', 'words used', 'test accuracy', 'training loss', 'seconds', 'status');
  for (const { p, fit, accuracy } of filters) {
    printRow(
      p,
      fit.support.length,
      accuracy.toFixed(3),
      fit.loss.toFixed(4),
      fit.seconds.toFixed(2),
      fit.status,
    );
  }
  console.log(`\nInstruction set: ${isa}`);
  for (const { p, fit } of filters) {
    for (const warning of fit.warnings) console.warn(`Warning at p = ${p}: ${warning}`);
  }
}

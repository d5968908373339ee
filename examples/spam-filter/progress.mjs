const BAR_WIDTH = 24;

/** An `onProgress` callback that draws on standard error, and `finish`, which clears what it drew. */
export function progressDisplay(label) {
  const { stderr } = process;
  // A terminal redraws one line. A log gets a new line for each quarter.
  const steps = stderr.isTTY ? 100 : 4;
  let shownStep = -1;
  return {
    onProgress({ fraction, iteration, objective }) {
      const step = Math.floor(fraction * steps);
      if (step <= shownStep) return;
      shownStep = step;
      const bar = '#'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
      const line = `${label} [${bar}] iteration ${iteration}, objective ${objective.toFixed(2)}`;
      stderr.write(stderr.isTTY ? `\r${line}\x1b[K` : `${line}\n`);
    },
    finish() {
      if (stderr.isTTY) stderr.write('\r\x1b[K');
    },
  };
}

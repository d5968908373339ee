const VERDICTS = { true: 'met', false: 'MISSED', undefined: '' };

/** Prints objects as rows under their keys. The key `met` says whether the row reached its target, if any. */
export function printTable(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))].filter((key) => key !== 'met');
  const lines = [
    [...columns, ''],
    ...rows.map((row) => [...columns.map((column) => String(row[column] ?? '')), VERDICTS[row.met]]),
  ];
  const widths = lines[0].map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  for (const cells of lines) {
    console.log(`  ${cells.map((cell, column) => cell.padEnd(widths[column])).join('  ')}`.trimEnd());
  }
}

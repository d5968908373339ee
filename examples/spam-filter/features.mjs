const distinctWords = (mail) => new Set(mail.body.toLowerCase().match(/\p{L}{2,}/gu));

/** The `size` words that occur in the most mails. */
export function mostFrequentWords(mails, size) {
  const counts = new Map();
  for (const mail of mails) {
    for (const word of distinctWords(mail)) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a)).slice(0, size);
}

/** A sparse matrix with a row for each mail, and a 1 in the column of each vocabulary word that it holds. */
export function wordFeatures(mails, vocabulary) {
  const columnOf = new Map(vocabulary.map((word, column) => [word, column]));
  const row = [];
  const col = [];
  for (const [index, mail] of mails.entries()) {
    for (const word of distinctWords(mail)) {
      if (!columnOf.has(word)) continue;
      row.push(index);
      col.push(columnOf.get(word));
    }
  }
  return { rows: mails.length, cols: vocabulary.length, row, col, values: row.map(() => 1) };
}

export const spamLabels = (mails) => mails.map((mail) => (mail.isSpam ? 1 : 0));

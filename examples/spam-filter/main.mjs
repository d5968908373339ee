// Trains a spam filter that reads as few words as it can, at p = 1/2 and, for comparison, at p = 1.
import { fitClassifier, nativeInfo, predict } from 'quasinorm';
import { mostFrequentWords, spamLabels, wordFeatures } from './features.mjs';
import { sampleMails } from './mails.mjs';
import { progressDisplay } from './progress.mjs';
import { printSummary, printWords } from './report.mjs';

const TRAINING_MAILS = 2000;
const TEST_MAILS = 1000;
const VOCABULARY_SIZE = 1899;
const MAX_LOSS = 0.05;
const SEED = 1;

console.log('Reading the SpamAssassin public corpus.');
const mails = await sampleMails(TRAINING_MAILS + TEST_MAILS, SEED);
const trainingMails = mails.slice(0, TRAINING_MAILS);
const vocabulary = mostFrequentWords(trainingMails, VOCABULARY_SIZE);
const [training, test] = [trainingMails, mails.slice(TRAINING_MAILS)].map((part) => ({
  features: wordFeatures(part, vocabulary),
  labels: spamLabels(part),
}));

function trainFilter(p) {
  const { onProgress, finish } = progressDisplay(`p = ${p}`);
  const fit = fitClassifier({ ...training, maxLoss: MAX_LOSS }, { p, onProgress });
  finish();
  const correct = predict(fit, test.features).filter((label, mail) => label === test.labels[mail]);
  return { p, fit, accuracy: correct.length / TEST_MAILS };
}

console.log(
  `Training on ${TRAINING_MAILS} mails and their ${vocabulary.length} most frequent words, ` +
    `to a mean hinge loss of ${MAX_LOSS}; testing on ${TEST_MAILS} others.`,
);
const filters = [0.5, 1].map(trainFilter);
for (const filter of filters) printWords(filter, vocabulary);
printSummary(filters, nativeInfo().isa);
if (filters.some(({ fit }) => fit.status !== 'converged')) process.exitCode = 1;

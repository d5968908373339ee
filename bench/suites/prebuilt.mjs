import { existsSync } from 'node:fs';
import { capture } from '../../scripts/support/commands.mjs';
import { fromRoot } from '../../scripts/support/paths.mjs';
import { medianOf } from '../support/measures.mjs';
import { race } from '../support/race.mjs';

const SHIPPED = fromRoot('prebuilds', 'linux-x64', 'quasinorm.glibc.node');
const PROCESSES = 7;

export const title = `the shipped Linux x64 binary against the development build, in milliseconds; medians of ${PROCESSES} processes`;
export const needsData = false;

export async function run() {
  if (!existsSync(SHIPPED)) return [{ skipped: 'run `npm run prebuild:all -- linux-x64` first' }];
  const timesOn = (addon) => () =>
    JSON.parse(
      capture(process.execPath, ['bench/support/workload.mjs'], { env: { QUASINORM_ADDON: addon } }),
    );
  const contestants = {
    shipped: timesOn(SHIPPED),
    development: timesOn(fromRoot('build', 'Release', 'quasinorm.node')),
  };
  const results = await race(contestants, Array.from({ length: PROCESSES }));
  return Object.keys(results.shipped[0]).map((work) => {
    const [shipped, development] = [results.shipped, results.development].map((runs) => medianOf(runs, work));
    const [target, met] =
      work === 'import' ? ['under 30 ms', shipped < 30] : ['<= 1.1', shipped <= 1.1 * development];
    return {
      work,
      shipped: shipped.toFixed(1),
      development: development.toFixed(1),
      ratio: (shipped / development).toFixed(2),
      target,
      met,
    };
  });
}

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { ScriptError } from './commands.mjs';
import { npmPackage } from './downloads.mjs';
import { fromRoot } from './paths.mjs';
import { filesUnder } from './stamps.mjs';

/** GitHub added these after this build of actionlint was made. */
const NEWER_RUNNERS = ['ubuntu-24.04', 'ubuntu-24.04-arm', 'macos-15', 'macos-15-intel'];

const isNewerRunner = ({ message }) =>
  NEWER_RUNNERS.some((label) => message.startsWith(`label "${label}" is unknown`));

/** Checks each workflow with npm's WebAssembly build of actionlint. */
export async function actionlint() {
  const { createLinter } = createRequire(import.meta.url)(npmPackage('actionlint@2.0.6'));
  const findings = [];
  for (const file of filesUnder('.github/workflows')) {
    const lint = await createLinter();
    findings.push(...lint(readFileSync(fromRoot(file), 'utf8'), file).filter((each) => !isNewerRunner(each)));
  }
  if (findings.length === 0) return;
  throw new ScriptError(
    findings.map(({ file, line, column, message }) => `${file}:${line}:${column}: ${message}`).join('\n'),
  );
}

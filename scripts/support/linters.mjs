import { packageCommand, run } from './commands.mjs';
import { installDependencies } from './dependencies.mjs';
import { virtualEnvironment } from './python.mjs';
import { filesUnder } from './stamps.mjs';

export const lintTool = (name) => virtualEnvironment('lint-venv', 'scripts/lint-requirements.txt')(name);

export function biome(...args) {
  installDependencies();
  run(process.execPath, [packageCommand('@biomejs/biome', 'biome'), ...args]);
}

export function clangFormat(...args) {
  const files = filesUnder('native').filter((file) => /\.(h|cpp)$/.test(file));
  run(lintTool('clang-format'), [...args, ...files]);
}

export const ruff = (...args) => run(lintTool('ruff'), args);

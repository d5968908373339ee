import { spawn } from 'node:child_process';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { ScriptError } from '../../scripts/support/commands.mjs';
import { fromRoot } from '../../scripts/support/paths.mjs';
import { virtualEnvironment } from '../../scripts/support/python.mjs';

// Arrays cross as their bytes, so both sides solve exactly the same instance. peers/wire.py is the other end.
function encode(_key, value) {
  if (!(value instanceof Float64Array)) return value;
  return { float64: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64') };
}

function decode(_key, value) {
  if (typeof value?.float64 !== 'string') return value;
  return new Float64Array(new Uint8Array(Buffer.from(value.float64, 'base64')).buffer);
}

function peerEnvironment() {
  const data = process.env.QUASINORM_DATA;
  return {
    ...process.env,
    OMP_NUM_THREADS: '1',
    OPENBLAS_NUM_THREADS: '1',
    RAYON_NUM_THREADS: '1',
    VECLIB_MAXIMUM_THREADS: '1',
    // Where set, these two hold NumPy to a slower kernel than the CPU allows.
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    // npm moves to the package root, and records in INIT_CWD where the user was.
    QUASINORM_DATA: data && path.resolve(process.env.INIT_CWD ?? '.', data),
  };
}

/**
 * Starts one Python process for the whole run, so that it can take turns with the product on an instance.
 * `call('module.function', keywordArguments)` runs a function of peers/; await it before the next call.
 */
export function startPython() {
  const python = virtualEnvironment('bench-venv', 'bench/requirements.txt')('python');
  const child = spawn(python, [fromRoot('bench', 'peers', 'serve.py')], {
    env: peerEnvironment(),
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async call(name, keywords = {}) {
      child.stdin.write(`${JSON.stringify({ name, keywords }, encode)}\n`);
      const { done, value } = await replies.next();
      if (done) throw new ScriptError(`Python stopped during ${name}.`);
      return JSON.parse(value, decode);
    },
    close: () => child.stdin.end(),
  };
}

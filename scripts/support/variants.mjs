import { readFileSync } from 'node:fs';
import { capture, ScriptError } from './commands.mjs';

/** The CPU features that each kernel variant needs, lowest first, as Linux names them. */
const FEATURES =
  process.arch === 'arm64'
    ? { neon: [] }
    : {
        sse2: [],
        avx2: ['avx2', 'fma'],
        avx512: ['avx2', 'fma', 'avx512f', 'avx512dq', 'avx512vl', 'avx512bw'],
      };

export const allVariants = Object.keys(FEATURES);

function cpuFeatures() {
  try {
    const description =
      process.platform === 'darwin'
        ? capture('sysctl', ['-n', 'machdep.cpu.features', 'machdep.cpu.leaf7_features'])
        : readFileSync('/proc/cpuinfo', 'utf8');
    return new Set(description.toLowerCase().split(/\s+/));
  } catch {
    return undefined;
  }
}

/** The variants that this CPU runs, lowest first, or undefined where the system does not tell. */
export function supportedVariants() {
  const features = cpuFeatures();
  return features && allVariants.filter((variant) => FEATURES[variant].every((name) => features.has(name)));
}

/** The variants meant by `all`, `best` or a variant's name, and the one that QUASINORM_ISA forces. */
export function selectVariants(choice) {
  const forced = allVariants.filter((variant) => variant === process.env.QUASINORM_ISA);
  if (choice === 'all') return allVariants;
  if (choice === 'best') return [...(supportedVariants()?.slice(-1) ?? allVariants), ...forced];
  if (allVariants.includes(choice)) return [choice, ...forced];
  throw new ScriptError(`--isa must be one of all, best, ${allVariants.join(', ')}; got ${choice}.`);
}

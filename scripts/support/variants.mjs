import { readFileSync } from 'node:fs';
import { capture, ScriptError } from './commands.mjs';

/** The CPU features that each kernel variant needs, as Linux names them. */
const FEATURES = {
  sse2: [],
  avx2: ['avx2', 'fma'],
  avx512: ['avx2', 'fma', 'avx512f', 'avx512dq', 'avx512vl', 'avx512bw'],
  neon: [],
};

/** An architecture's kernel variants, lowest first. */
export function variantsFor(arch) {
  if (arch === 'x64') return ['sse2', 'avx2', 'avx512'];
  if (arch === 'arm64') return ['neon'];
  throw new ScriptError(`quasinorm builds on x64 and arm64, not on ${arch}.`);
}

export const allVariants = variantsFor(process.arch);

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
  if (allVariants.length === 1) return allVariants;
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

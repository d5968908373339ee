// Prints one of the values that binding.gyp cannot work out for itself.
// Usage: node scripts/gyp-value.mjs eigen | variants <arch> | sources <folder>
import path from 'node:path';
import { main } from './support/commands.mjs';
import { eigenIncludeFolder } from './support/eigen.mjs';
import { root } from './support/paths.mjs';
import { nativeSources } from './support/sources.mjs';
import { variantsFor } from './support/variants.mjs';

const values = {
  // Relative, because gyp's makefiles break on a space in the package's own path.
  eigen: () => path.relative(root, eigenIncludeFolder()).replaceAll(path.sep, '/'),
  // Every variant by default, because node_modules is often copied to another machine, as in an image.
  variants: (arch) => process.env.QUASINORM_VARIANTS || variantsFor(arch).join(','),
  sources: (folder) =>
    nativeSources()
      .filter((source) => source.startsWith(`native/${folder}/`))
      .join(' '),
};

const [name, argument] = process.argv.slice(2);
await main(() => console.log(values[name](argument)));

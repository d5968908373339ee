// Usage: npm run prebuild:all -- [platform ...]; every platform by default. Cross-compiles into prebuilds/.
import { buildFor } from './cross/compile.mjs';
import { installZig } from './cross/toolchain.mjs';
import { main, ScriptError } from './support/commands.mjs';
import { installDependencies } from './support/dependencies.mjs';
import { fromRoot } from './support/paths.mjs';
import { PLATFORMS } from './support/platforms.mjs';

function platformCalled(name) {
  const platform = PLATFORMS.find((each) => each.name === name);
  if (platform) return platform;
  throw new ScriptError(
    `No platform is called ${name}: use ${PLATFORMS.map((each) => each.name).join(', ')}.`,
  );
}

await main(async () => {
  const names = process.argv.slice(2);
  const platforms = names.length > 0 ? names.map(platformCalled) : PLATFORMS;
  installDependencies();
  const zig = installZig();
  zig.copyLicences(fromRoot('prebuilds', 'licenses'));
  for (const platform of platforms) {
    console.error(`Building ${platform.name}.`);
    await buildFor(platform, zig);
  }
});

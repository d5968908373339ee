import { Command } from 'commander';
import { nativeInfo } from '../../../lib/addon.js';
import { withExamples } from '../flags.js';
import { printFacts, printJson } from '../terminal.js';

export function infoCommand(version: string): Command {
  const command = new Command('info')
    .description('say which version and which native kernels are in use')
    .option('--json', 'print it as JSON')
    .action(({ json }: { json?: boolean }) => {
      const native = nativeInfo();
      const platform = `${process.platform}-${process.arch}`;
      if (json) return printJson({ version, node: process.version, platform, ...native });
      printFacts([
        ['quasinorm', version],
        ['Node', `${process.version} on ${platform}`],
        ['Kernels', `${native.isa}, ${native.prebuilt ? 'prebuilt' : 'built on this machine'}`],
        ['Eigen', native.eigen],
        ['Threads', `${native.threads}`],
      ]);
    });
  return withExamples(command, 'info --json');
}

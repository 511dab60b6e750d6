import { Command, Option } from 'commander';
import { addNetlistFlags, addPatternFlags, pick } from './inputs.ts';
import { addResultFlags, makePatterns } from './made-patterns.ts';
import type { RunFlags } from './run.ts';
import { integer } from './values.ts';

interface CompactFlags extends RunFlags {
  order?: string;
  keepAll?: boolean;
}

export const command = new Command('compact').description(
  'pick a small subset of patterns with the same coverage, and reorder it',
);
addPatternFlags(addNetlistFlags(command))
  .optionsGroup('Compaction (the first choice is the default):')
  .option('--n-detect <N>', 'keep N detections of each fault, or all that it has', integer(1, 1000))
  .addOption(new Option('--order <ORDER>', 'of the new set').choices(['steepest', 'original']))
  .option('--keep-all', 'only reorder')
  .addOption(
    new Option('--fault-model <MODEL>', 'the kind of fault').choices(['stuck-at', 'transition', 'defect']),
  )
  .option('--defects <FILE>', 'the faults of the defect model');
command.options.find(({ long }) => long === '--mode')?.hideHelp();

addResultFlags(command).action((netlist: string, patterns: string | undefined, flags: CompactFlags) =>
  makePatterns(netlist, patterns, flags, { kind: 'compact', ...pick(flags, 'nDetect', 'order', 'keepAll') }),
);

import { Command } from 'commander';
import { requestError } from '../common/errors.ts';
import { addNetlistFlags, addPatternFlags, pick } from './inputs.ts';
import { addResultFlags, makePatterns } from './made-patterns.ts';
import type { RunFlags } from './run.ts';
import { integer } from './values.ts';

interface GenerateFlags extends RunFlags {
  onlyNew?: boolean;
  randomPatterns?: number;
  backtracks?: number;
  conflicts?: number;
  passes?: number;
}

export const command = new Command('generate').description(
  'generate a compact stuck-at test, from nothing or to top up PATTERNS',
);
addPatternFlags(addNetlistFlags(command))
  .optionsGroup('Generation:')
  .option('--only-new', 'leave the given patterns out of the new set')
  .option('--random-patterns <N>', 'how many are tried first (default: 4096)', integer(0, 2 ** 24))
  .option('--backtracks <N>', 'the limit of one structural search (default: 100)', integer(0, 10_000))
  .option('--conflicts <N>', "the SAT solver's limit on one fault (default: 100000)", integer(0, 2 ** 31 - 1))
  .option(
    '--passes <N>',
    'the most passes of dynamic compaction (default: 8 to 1, by size)',
    integer(0, 1000),
  );
for (const option of command.options) {
  if (option.long === '--mode' || option.long === '--launch-on-capture') option.hideHelp();
  if (option.long === '--seed') option.description = 'of the generated test, and of --random (default: 1)';
}

addResultFlags(command).action((netlist: string, patterns: string | undefined, flags: GenerateFlags) => {
  if (flags.launchOnCapture)
    throw requestError('unsupported', 'Stuck-at tests have no launch frame. Leave out --launch-on-capture.');
  const fields = pick(flags, 'seed', 'onlyNew', 'randomPatterns', 'backtracks', 'conflicts', 'passes');
  return makePatterns(
    netlist,
    patterns,
    { ...flags, seed: flags.random && flags.seed },
    { kind: 'generate', ...fields },
  );
});

import { Command } from 'commander';
import { addNetlistFlags, addPatternFlags } from './inputs.ts';
import { addResultFlags, makePatterns } from './made-patterns.ts';
import type { RunFlags } from './run.ts';

export const command = new Command('extend').description(
  'extend a stuck-at test into a transition test, by pairs of its own patterns',
);
addPatternFlags(addNetlistFlags(command)).optionsGroup('Transition faults:');
for (const option of command.options)
  option.hideHelp(['--mode', '--launch-on-capture'].includes(option.long ?? ''));

addResultFlags(command).action((netlist: string, patterns: string | undefined, flags: RunFlags) =>
  makePatterns(netlist, patterns, flags, { kind: 'extend' }),
);

import { Command } from 'commander';
import { addNetlist, addNetlistFlags, pick, schedulingFields } from './inputs.ts';
import { faultFields } from './run.ts';
import { addResultFlags, runSelfTest, SELF_TEST_OUTPUTS, type SelfTestFlags } from './self-test.ts';
import { commaList, each, integer, nonEmpty, oneOf, pairs } from './values.ts';

interface CircularFlags extends SelfTestFlags {
  clocks: number;
  signatureCells?: number;
}

export const command = new Command('circular').description(
  'run a circular self-test path through the inputs, flip-flops and outputs',
);
addNetlistFlags(command)
  .optionsGroup('Path:')
  .requiredOption('--clocks <N>', 'the length of the test', integer(1, 2 ** 30))
  .option('--seed <STATE>', 'the first state, as a number or 0x…, the first cell lowest', (text) =>
    text.startsWith('0x') ? text : integer(0)(text),
  )
  .option('--signature-cells <N>', 'read only the last N cells (default: all)', integer(1))
  .option(
    '--hold <NAME=VALUE>',
    'keep an input at 0, 1 or X, out of the path; repeat for several',
    pairs(oneOf('0', '1', 'X')),
  )
  .option('--ignore-output <NAME>', 'keep this point out of the path; repeat for several', each(nonEmpty))
  .option('--fault-list <LIST>', 'pins (default), collapsed, or a file')
  .option('--signature <VALUE>', 'find the faults that end with this signature', commaList);

addResultFlags(command, SELF_TEST_OUTPUTS).action((netlist: string, flags: CircularFlags) =>
  runSelfTest(flags, {
    kind: 'circular',
    files: [netlist],
    outputs: SELF_TEST_OUTPUTS,
    fields: async (backend) => ({
      netlist: await addNetlist(backend, netlist, flags),
      ...pick(
        { ...flags, ignoreOutputs: flags.ignoreOutput },
        'clocks',
        'seed',
        'signatureCells',
        'hold',
        'ignoreOutputs',
      ),
      ...(await faultFields(backend, flags)),
      ...schedulingFields(flags),
    }),
  }),
);

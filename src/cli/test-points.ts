import { Command, Option } from 'commander';
import { pick } from './inputs.ts';
import type { RunFlags } from './run.ts';
import { AFTER, addFaultFlags, addTestFlags, finishCommand } from './scan-test.ts';
import { integer } from './values.ts';

interface TestPointFlags extends RunFlags {
  maxPoints?: number;
  only?: string;
  candidates?: number;
}

export const command = new Command('test-points').description(
  'pick control and observation points for the faults that a scan test misses',
);
addFaultFlags(addTestFlags(command))
  .option(...AFTER)
  .optionsGroup('Test points:')
  .option('--max-points <N>', 'the most points to pick (default: 10)', integer(1, 1000))
  .addOption(new Option('--only <KIND>', 'pick one kind of point').choices(['control', 'observe']))
  .option(
    '--candidates <N>',
    'the control points newly tried before each pick (default: 64)',
    integer(1, 4096),
  );

finishCommand<TestPointFlags>(command, {
  kind: 'test-points',
  fields: (flags) => pick(flags, 'maxPoints', 'only', 'candidates'),
  outputs: [
    {
      flag: '--write-points',
      download: 'jobs/:id/test-points',
      description: 'each point with the faults that it gains',
    },
  ],
});

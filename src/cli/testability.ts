import { Command, Option } from 'commander';
import { requestError } from '../common/errors.ts';
import { pick } from './inputs.ts';
import type { RunFlags } from './run.ts';
import { addTestFlags, finishCommand } from './scan-test.ts';
import { integer, number } from './values.ts';

interface TestabilityFlags extends RunFlags {
  effort?: number;
  threshold?: number;
  order?: string;
}

export const command = new Command('testability').description(
  'measure how hard each site is to test, by default with 65,536 random patterns',
);
addTestFlags(command)
  .optionsGroup('Measures:')
  .option(
    '--effort <N>',
    'the most assignments that one SSBDD is summed over (default: 1024)',
    integer(1, 2 ** 20),
  )
  .option(
    '--threshold <P>',
    'a fault is random-resistant below this detection probability (default: 0.001)',
    number(1e-12, 1),
  );
command.options.find(({ long }) => long === '--launch-on-capture')?.hideHelp();

finishCommand<TestabilityFlags>(command, {
  kind: 'testability',
  fields(flags) {
    if (flags.launchOnCapture)
      throw requestError(
        'unsupported',
        'Testability is measured for stuck-at faults. Leave out --launch-on-capture.',
      );
    return pick(flags, 'effort', 'threshold');
  },
  outputs: [
    {
      flag: '--write-sites',
      download: 'jobs/:id/testability',
      description: "each site's SCOAP costs and probabilities",
      parameters: (flags) => pick(flags, 'site', 'order'),
    },
    {
      flag: '--write-resistant',
      download: 'jobs/:id/resistant-faults',
      description: 'the random-resistant faults',
      parameters: (flags) => pick(flags, 'site'),
    },
  ],
  filters: [
    new Option('--site <SITE>', 'write only this site, or those within this cell or instance'),
    new Option('--order <ORDER>', 'of the sites; the last two put the hardest first').choices([
      'netlist',
      'scoap',
      'detection',
    ]),
  ],
});

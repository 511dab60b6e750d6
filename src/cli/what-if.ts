import { Command, Option } from 'commander';
import { STATUSES } from '../faults/status.ts';
import { pick } from './inputs.ts';
import { OUTPUTS, type RunFlags } from './run.ts';
import { addFaultFlags, addTestFlags, finishCommand } from './scan-test.ts';
import { each, nonEmpty, oneOf, pairs } from './values.ts';

interface WhatIfFlags extends RunFlags {
  force?: Record<string, string>;
  observe?: string[];
}

export const command = new Command('what-if').description(
  'grade a scan test as if some nets were forced or observed',
);
addFaultFlags(addTestFlags(command))
  .optionsGroup('Test points (a net by its name, or by a site on it):')
  .option('--force <NET=VALUE>', 'hold a net at 0 or 1; repeat for several', pairs(oneOf('0', '1')))
  .option('--observe <NET>', 'look at a net in every pattern; repeat for several', each(nonEmpty));

finishCommand<WhatIfFlags>(command, {
  kind: 'what-if',
  fields: (flags) => pick(flags, 'force', 'observe'),
  outputs: OUTPUTS.filter(({ flag }) => flag === '--write-faults' || flag === '--write-hierarchy'),
  filters: [
    new Option('--status <STATUS>', 'write only the faults with this status; repeat for several').argParser(
      each(oneOf(...STATUSES)),
    ),
    new Option('--site <SITE>', 'write only the faults at this site, or within this cell or instance'),
  ],
});

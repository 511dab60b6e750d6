import { Command, Option } from 'commander';
import { REASONS } from '../analysis/testability/reason-names.ts';
import { pick } from './inputs.ts';
import type { RunFlags } from './run.ts';
import { AFTER, addFaultFlags, addTestFlags, finishCommand } from './scan-test.ts';
import { each, number, oneOf } from './values.ts';

interface ExplainFlags extends RunFlags {
  target?: number[];
  reason?: string[];
}

export const command = new Command('explain').description(
  'say why each fault that a scan test misses is missed',
);
addFaultFlags(addTestFlags(command))
  .option(...AFTER)
  .option(
    '--target <P>',
    'find the shortest prefix that reaches P percent; repeat for several',
    each(number(0, 100)),
  );

finishCommand<ExplainFlags>(command, {
  kind: 'explain',
  fields: ({ target }) => pick({ targets: target }, 'targets'),
  outputs: [
    {
      flag: '--write-reasons',
      download: 'jobs/:id/reasons',
      description: 'each missed fault with its reason',
      parameters: (flags) => pick(flags, 'reason', 'site'),
    },
    {
      flag: '--write-prefixes',
      download: 'jobs/:id/prefixes',
      description: 'the shortest prefix for each target',
      parameters: (flags) => pick(flags, 'target'),
    },
  ],
  filters: [
    new Option('--reason <REASON>', `write only these: ${REASONS.join(', ')}; repeat for several`).argParser(
      each(oneOf(...REASONS)),
    ),
    new Option('--site <SITE>', 'write only the faults at this site, or within this cell or instance'),
  ],
});

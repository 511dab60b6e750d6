import { json } from 'node:stream/consumers';
import { Command } from 'commander';
import type { DiagnosabilityPage, GroupRow } from '../report/views/diagnosability.ts';
import { addServerFlags, type BackendFlags, withBackend } from './backend.ts';
import { addNetlist, addNetlistFlags, type NetlistFlags, pick } from './inputs.ts';
import { ALL_ROWS } from './outputs.ts';
import { each, integer, nonEmpty, number } from './values.ts';

interface DiagnosabilityFlags extends NetlistFlags, BackendFlags {
  observationPoints?: number;
  target?: number;
  failing?: string[];
  json?: boolean;
}

export const command = new Command('diagnosability').description(
  'see how well failing outputs locate a fault, and where to add observation points',
);
addNetlistFlags(command)
  .optionsGroup('Result:')
  .option('--observation-points <N>', 'the most sites to advise (default: 5)', integer(0, 1000))
  .option('--target <N>', 'advise until a faulty block leaves N suspects on average', number(1))
  .option('--failing <OUTPUT>', 'list the groups that reach this output; repeat for several', each(nonEmpty))
  .option('--json', 'print the figures and the groups as JSON');

addServerFlags(command).action((netlist: string, flags: DiagnosabilityFlags) =>
  withBackend({ ...flags, threads: 1 }, async (backend) => {
    const parameters = {
      ...pick(flags, 'observationPoints', 'target', 'failing'),
      limit: flags.json || flags.failing ? ALL_ROWS : 0,
    };
    const answer = await backend.download(
      'netlists/:id/diagnosability',
      await addNetlist(backend, netlist, flags),
      parameters,
    );
    const page = (await json(answer)) as DiagnosabilityPage & { items: GroupRow[] };
    const { diagnosabilityText } = await import('../report/diagnosis-text.ts');
    console.log(
      flags.json ? JSON.stringify(page, null, 2) : diagnosabilityText(page, flags.failing && page.items),
    );
  }),
);

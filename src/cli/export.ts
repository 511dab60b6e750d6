import { Command, Option } from 'commander';
import { requestError } from '../common/errors.ts';
import { addServerFlags, type BackendFlags, withBackend } from './backend.ts';
import { addNetlist, addNetlistFlags, type NetlistFlags, pick } from './inputs.ts';
import { addOutputFlags, type OutputFlag, planOutputs, writeOutputs } from './outputs.ts';

interface ExportFlags extends NetlistFlags, BackendFlags {
  mode?: string;
  level?: string;
}

const OUTPUTS: OutputFlag<ExportFlags>[] = [
  {
    flag: '--write-columns',
    download: 'netlists/:id/columns',
    description: "the columns of the netlist's patterns",
    parameters: (flags) => pick(flags, 'mode'),
  },
  {
    flag: '--write-responses',
    download: 'netlists/:id/columns',
    description: 'the columns of their responses',
    parameters: (flags) => ({ ...pick(flags, 'mode'), responses: true }),
  },
  {
    flag: '--write-netlist',
    download: 'netlists/:id/file',
    description: 'the netlist as SSBDDs, in the .agm format',
    parameters: (flags) => pick(flags, 'level'),
  },
];

export const command = new Command('export').description(
  "write a netlist's pattern columns, or the netlist as .agm",
);
addOutputFlags(addNetlistFlags(command), OUTPUTS)
  .addOption(new Option('--mode <MODE>', 'of the columns').choices(['scan', 'sequential']))
  .addOption(new Option('--level <LEVEL>', 'what one SSBDD stands for').choices(['region', 'gate']));

addServerFlags(command).action((netlist: string, flags: ExportFlags) =>
  withBackend({ ...flags, threads: 1 }, async (backend) => {
    const outputs = await planOutputs(flags, OUTPUTS);
    if (outputs.length === 0)
      throw requestError('missing-field', `Give one of ${OUTPUTS.map(({ flag }) => flag).join(', ')}.`);
    await writeOutputs(backend, await addNetlist(backend, netlist, flags), outputs);
  }),
);

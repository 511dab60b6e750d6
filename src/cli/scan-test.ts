/** What the commands have in common that grade a scan test and then look inside the circuit. */
import { type Command, Option } from 'commander';
import type { GradeResult } from '../analysis/grading/summary.ts';
import { requestError } from '../common/errors.ts';
import type { SECTIONS } from '../report/testability.ts';
import { addBackendFlags, withBackend } from './backend.ts';
import {
  addNetlist,
  addNetlistFlags,
  addPatternFlags,
  addPatterns,
  addSchedulingFlags,
  designName,
  schedulingFields,
} from './inputs.ts';
import {
  addOutputFlags,
  type OutputFlag,
  planOutputs,
  REPORT,
  STANDARD_OUTPUT,
  writeOutputs,
} from './outputs.ts';
import { withProgress } from './progress.ts';
import { faultFields, type RunFlags } from './run.ts';

export const AFTER = ['--after <JOB>', 'on a server: leave out the faults that this job detected'] as const;

/** The flags that go before a command's own. */
export function addTestFlags(command: Command): Command {
  addPatternFlags(addNetlistFlags(command));
  command.options.find(({ long }) => long === '--mode')?.hideHelp();
  return command;
}

export function addFaultFlags(command: Command): Command {
  return command
    .optionsGroup('Faults (the first choice is the default):')
    .addOption(
      new Option('--fault-model <MODEL>', 'the kind of fault').choices(['stuck-at', 'transition', 'defect']),
    )
    .option('--fault-list <LIST>', 'pins, collapsed, ssbdd, or a file')
    .option('--defects <FILE>', 'cell defects, bridges or conditions; it implies --fault-model defect');
}

interface Analysis<Flags> {
  kind: keyof typeof SECTIONS;
  /** The fields of the request that only this kind has. */
  fields(flags: Flags): object;
  outputs: OutputFlag<Flags>[];
  /** Flags that choose the rows of the outputs. */
  filters?: Option[];
}

/** Adds the flags that follow a command's own, and the action: run the job, print its result and save its files. */
export function finishCommand<Flags extends RunFlags>(
  command: Command,
  { kind, fields, outputs: own, filters = [] }: Analysis<Flags>,
): void {
  const table = [REPORT, ...own];
  addOutputFlags(
    command
      .optionsGroup('Result:')
      .option('--json', "print the job's result as JSON, in place of the summary"),
    table,
  );
  for (const filter of filters) command.addOption(filter);
  addSchedulingFlags(addBackendFlags(command)).action(
    (netlist: string, patterns: string | undefined, flags: Flags) =>
      withBackend(
        { ...flags, files: [netlist, patterns ?? [], flags.library ?? []].flat() },
        async (backend) => {
          const outputs = await planOutputs(flags, table);
          const stimulus = await addPatterns(backend, patterns, flags);
          if (!stimulus.patterns && kind !== 'testability')
            throw requestError('missing-field', 'Give a pattern file, or --random N.');
          const request = {
            kind,
            netlist: await addNetlist(backend, netlist, flags),
            ...stimulus,
            ...(await faultFields(backend, flags)),
            ...fields(flags),
            ...schedulingFields(flags),
          };
          const { id, result } = await withProgress((onProgress) => backend.run(request, onProgress));
          const print = outputs.some(({ path }) => path === STANDARD_OUTPUT) ? console.error : console.log;
          const heading = { design: designName(netlist), job: flags.server && id };
          print(flags.json ? JSON.stringify(result, null, 2) : await summaryOf(kind, result, heading));
          await writeOutputs(backend, id, outputs);
        },
      ),
  );
}

async function summaryOf(
  kind: keyof typeof SECTIONS,
  result: object,
  heading: { design: string; job?: string },
): Promise<string> {
  const { summary } = await import('../report/summary.ts');
  const { SECTIONS } = await import('../report/testability.ts');
  return summary(result as GradeResult, heading, SECTIONS[kind](result as never));
}

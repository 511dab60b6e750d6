import { Readable } from 'node:stream';
import { Command, Option } from 'commander';
import type { GradeResult } from '../analysis/grading/summary.ts';
import { requestError } from '../common/errors.ts';
import { STATUSES } from '../faults/status.ts';
import { addBackendFlags, type Backend, type BackendFlags, withBackend } from './backend.ts';
import { EXIT } from './exit.ts';
import {
  addFile,
  addNetlist,
  addNetlistFlags,
  addPatternFlags,
  addPatterns,
  addSchedulingFlags,
  designName,
  type NetlistFlags,
  type PatternFlags,
  pick,
  type SchedulingFlags,
  schedulingFields,
} from './inputs.ts';
import {
  addOutputFlags,
  checkWritable,
  type Output,
  type OutputFlag,
  planOutputs,
  REPORT,
  STANDARD_OUTPUT,
  save,
  writeOutputs,
} from './outputs.ts';
import { withProgress } from './progress.ts';
import { each, integer, number, oneOf } from './values.ts';

export interface RunFlags extends NetlistFlags, PatternFlags, SchedulingFlags, BackendFlags {
  faultModel?: string;
  faultList?: string;
  defects?: string;
  detail?: string;
  nDetect?: number;
  after?: string;
  initialState?: string;
  segmentLength?: number;
  partition?: string;
  json?: boolean;
  minCoverage?: number;
  junit?: string;
  status?: string[];
  site?: string;
  tableBy?: string;
}

const filter = (flags: RunFlags): object => pick(flags, 'status', 'site');

export const OUTPUTS: OutputFlag<RunFlags>[] = [
  REPORT,
  {
    flag: '--write-faults',
    download: 'jobs/:id/faults',
    description: 'each fault with its status',
    parameters: filter,
  },
  {
    flag: '--write-table',
    download: 'jobs/:id/table',
    description: 'the fault table',
    parameters: (flags) => ({ ...filter(flags), by: flags.tableBy }),
  },
  {
    flag: '--write-dictionary',
    download: 'jobs/:id/dictionary',
    description: 'the classes of faults that fail alike',
  },
  { flag: '--write-tree', download: 'jobs/:id/diagnostic-tree', description: 'a diagnostic tree' },
  {
    flag: '--write-reasons',
    download: 'jobs/:id/reasons',
    description: 'each missed fault with its reason',
    parameters: filter,
  },
  { flag: '--write-hierarchy', download: 'jobs/:id/hierarchy', description: 'the coverage of each instance' },
  {
    flag: '--write-patterns',
    download: 'jobs/:id/patterns',
    description: 'the patterns, with expected responses',
  },
  {
    flag: '--write-fault-list',
    download: 'jobs/:id/fault-list',
    description: "the faults in another tool's spelling",
    parameters: filter,
  },
  {
    flag: '--write-not-simulated',
    download: 'jobs/:id/not-simulated',
    description: 'the defects that could not be graded',
  },
];

const NAMED_LISTS = ['pins', 'collapsed', 'ssbdd'];
const choice = (flags: string, description: string, ...values: string[]): Option =>
  new Option(flags, description).choices(values);

export const command = new Command('run').description('grade patterns against the faults of a netlist');
addPatternFlags(addNetlistFlags(command))
  .optionsGroup('Grading (the first choice is the default):')
  .addOption(choice('--fault-model <MODEL>', 'the kind of fault', 'stuck-at', 'transition', 'defect'))
  .option('--fault-list <LIST>', `${NAMED_LISTS.join(', ')}, or a file`)
  .option('--defects <FILE>', 'cell defects, bridges or conditions; it implies --fault-model defect')
  .addOption(choice('--detail <DETAIL>', 'what is kept', 'coverage', 'counts', 'table', 'responses'))
  .option('--n-detect <N>', 'drop a fault only after N detections', integer(1, 1000))
  .option('--after <JOB>', 'on a server: grade what that job left undetected, and give the joint coverage')
  .addOption(choice('--initial-state <VALUE>', 'in sequential mode: the flip-flops at the start', 'X', '0'))
  .option(
    '--segment-length <N>',
    'in sequential mode: the patterns between resets (default: all)',
    integer(1),
  )
  .addOption(choice('--partition <PARTITION>', 'what the threads share out', 'auto', 'model', 'patterns'))
  .optionsGroup('Result:')
  .option('--json', "print the job's result as JSON, in place of the summary")
  .option('--min-coverage <P>', 'exit with status 1 if the coverage is below P percent', number(0, 100))
  .option('--junit <FILE>', 'write that check as a JUnit report');
addOutputFlags(command, OUTPUTS)
  .option(
    '--status <STATUS>',
    'write only the faults with this status; repeat for several',
    each(oneOf(...STATUSES)),
  )
  .option('--site <SITE>', 'write only the faults at this site, or within this cell or instance')
  .addOption(choice('--table-by <ROWS>', 'what a row of the table is', 'fault', 'pattern'));
addSchedulingFlags(addBackendFlags(command));

command.action((netlist: string, patterns: string | undefined, flags: RunFlags) =>
  withBackend({ ...flags, files: [netlist, patterns ?? [], flags.library ?? []].flat() }, async (backend) => {
    if (flags.junit) checkWritable(flags.junit);
    const outputs = await planOutputs(flags, OUTPUTS);
    const request = await requestOf(backend, netlist, patterns, {
      ...flags,
      detail: detailFor(outputs, flags),
    });
    const job = await withProgress((onProgress) => backend.run(request, onProgress));
    const result = job.result as GradeResult;
    // A file on standard output has that stream to itself.
    const piped = [flags.junit, ...outputs.map(({ path }) => path)].includes(STANDARD_OUTPUT);
    const heading = { design: designName(netlist), job: flags.server && job.id };
    const { summary } = flags.json ? {} : await import('../report/summary.ts');
    (piped ? console.error : console.log)(summary?.(result, heading) ?? JSON.stringify(result, null, 2));
    await writeOutputs(backend, job.id, outputs);
    await checkCoverage(heading.design, result, flags);
  }),
);

/** A table or a dictionary is written only from a job that keeps it. */
function detailFor(outputs: Output[], { detail }: RunFlags): string | undefined {
  if (!outputs.some(({ download }) => /\/(table|dictionary|diagnostic-tree)$/.test(download))) return detail;
  if (detail !== 'coverage' && detail !== 'counts') return detail ?? 'table';
  throw requestError(
    'conflicting-options',
    `--detail ${detail} keeps no table or dictionary to write. Leave it out.`,
  );
}

/** The simulate job that the flags describe, with its files added. */
export async function requestOf(
  backend: Backend,
  netlist: string,
  patterns: string | undefined,
  flags: RunFlags,
): Promise<object> {
  const stimulus = await addPatterns(backend, patterns, flags);
  if (!stimulus.patterns) throw requestError('missing-field', 'Give a pattern file, or --random N.');
  return {
    netlist: await addNetlist(backend, netlist, flags),
    ...stimulus,
    ...(await faultFields(backend, flags)),
    ...pick(flags, 'detail', 'nDetect', 'initialState', 'segmentLength', 'partition'),
    ...schedulingFields(flags),
  };
}

/** The fields that say which faults count. */
export async function faultFields(backend: Backend, flags: RunFlags): Promise<object> {
  const { faultList, after, server } = flags;
  if (after && !server) {
    throw requestError(
      'conflicting-options',
      '--after names a job on a server. Add --server, or give the faults that are left to --fault-list.',
    );
  }
  return {
    ...(faultList && {
      faultList: NAMED_LISTS.includes(faultList)
        ? faultList
        : await addFile(backend, 'fault-list', faultList),
    }),
    ...(flags.defects && { defects: await addFile(backend, 'defects', flags.defects) }),
    ...pick(flags, 'faultModel', 'after'),
  };
}

export async function checkCoverage(
  design: string,
  result: GradeResult,
  { minCoverage, junit }: RunFlags,
): Promise<void> {
  if (minCoverage === undefined && !junit) return;
  const { junitReport, shortfall } = await import('../report/junit.ts');
  if (junit) await save(Readable.from([junitReport(design, result, minCoverage)]), junit);
  const failure = shortfall(result, minCoverage);
  if (!failure) return;
  console.error(`faultline: ${failure}`);
  process.exitCode = EXIT.belowTarget;
}

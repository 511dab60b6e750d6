/** What the commands that end with signatures have in common. */
import type { Command } from 'commander';
import type { GradeResult } from '../analysis/grading/summary.ts';
import { addBackendFlags, type Backend, withBackend } from './backend.ts';
import { addSchedulingFlags, designName, pick } from './inputs.ts';
import {
  addOutputFlags,
  checkWritable,
  type OutputFlag,
  planOutputs,
  STANDARD_OUTPUT,
  writeOutputs,
} from './outputs.ts';
import { withProgress } from './progress.ts';
import { checkCoverage, OUTPUTS, type RunFlags } from './run.ts';
import { each, number, oneOf } from './values.ts';

export interface SelfTestFlags extends RunFlags {
  verdict?: string[];
  signature?: string[];
  failing?: number[];
  firstFailing?: number[];
  observed?: string[];
  assume?: string;
  writeSuspects?: string;
}

const evidenceOf = (flags: SelfTestFlags): object =>
  pick(flags, 'signature', 'failing', 'firstFailing', 'observed', 'assume');

export const SELF_TEST_OUTPUTS: OutputFlag<SelfTestFlags>[] = [
  {
    flag: '--write-signatures',
    download: 'jobs/:id/signatures',
    description: 'each fault with its signatures',
    parameters: (flags) => pick(flags, 'verdict', 'site'),
  },
  {
    flag: '--write-suspects',
    download: 'jobs/:id/suspects',
    description: 'the faults that fit what the chip shows (default: -)',
    parameters: evidenceOf,
  },
  ...OUTPUTS.filter(({ flag }) => ['--write-patterns', '--write-faults', '--report'].includes(flag)),
];

/** The flags that follow a command's own. */
export function addResultFlags<Flags>(command: Command, outputs: OutputFlag<Flags>[]): Command {
  command
    .optionsGroup('Result:')
    .option('--json', "print the job's result as JSON, in place of the summary")
    .option(
      '--min-coverage <P>',
      'exit with status 1 if the coverage by signature is below P percent',
      number(0, 100),
    )
    .option('--junit <FILE>', 'write that check as a JUnit report');
  addOutputFlags(command, outputs)
    .option(
      '--verdict <VERDICT>',
      'write only the signatures with this verdict; repeat for several',
      each(oneOf('detected', 'aliased', 'possible', 'undetected')),
    )
    .option('--site <SITE>', 'write only the faults at this site, or within this cell or instance');
  return addSchedulingFlags(addBackendFlags(command));
}

interface SelfTest<Flags> {
  kind: 'bist' | 'circular';
  /** The netlist, and the patterns if there are any. */
  files: string[];
  outputs: OutputFlag<Flags>[];
  fields(backend: Backend): Promise<object>;
}

/** Runs the job, prints its result and saves its files. */
export function runSelfTest<Flags extends SelfTestFlags>(flags: Flags, test: SelfTest<Flags>): Promise<void> {
  const { kind, files } = test;
  const suspects = Object.keys(evidenceOf(flags)).length > 0 && { writeSuspects: STANDARD_OUTPUT };
  return withBackend({ ...flags, files: [...files, ...(flags.library ?? [])] }, async (backend) => {
    if (flags.junit) checkWritable(flags.junit);
    const outputs = await planOutputs({ ...suspects, ...flags }, test.outputs);
    const request = { kind, ...(await test.fields(backend)) };
    const job = await withProgress((onProgress) => backend.run(request, onProgress));
    const result = job.result as GradeResult & { signatures: { detected: number; coverage: number } };
    const heading = { design: designName(files[0]), job: flags.server && job.id };
    const report = flags.json
      ? undefined
      : (await import('../report/bist-text.ts')).SELF_TEST_SUMMARIES[kind];
    const piped = [flags.junit, ...outputs.map(({ path }) => path)].includes(STANDARD_OUTPUT);
    (piped ? console.error : console.log)(
      report?.(result as never, heading) ?? JSON.stringify(result, null, 2),
    );
    await writeOutputs(backend, job.id, outputs);
    const faults = { ...result.faults, ...pick(result.signatures, 'detected', 'coverage') };
    await checkCoverage(heading.design, { ...result, faults }, flags);
  });
}

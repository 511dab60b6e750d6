/** What the commands that make a pattern set have in common. */
import type { Command } from 'commander';
import type { GradeResult } from '../analysis/grading/summary.ts';
import { requestError } from '../common/errors.ts';
import { STATUSES } from '../faults/status.ts';
import { addBackendFlags, withBackend } from './backend.ts';
import { addNetlist, addPatterns, addSchedulingFlags, designName, schedulingFields } from './inputs.ts';
import { addOutputFlags, checkWritable, planOutputs, STANDARD_OUTPUT, writeOutputs } from './outputs.ts';
import { withProgress } from './progress.ts';
import { checkCoverage, faultFields, OUTPUTS, type RunFlags } from './run.ts';
import { each, number, oneOf } from './values.ts';

const KEPT = ['--report', '--write-patterns', '--write-faults', '--write-fault-list', '--write-hierarchy'];
const outputFlags = KEPT.flatMap((kept) => OUTPUTS.filter(({ flag }) => flag === kept));

/** The flags that follow a command's own. */
export function addResultFlags(command: Command): Command {
  command
    .option('--fault-list <LIST>', 'pins (default), collapsed, ssbdd, or a file')
    .option('--after <JOB>', 'on a server: leave out the faults that this job detected')
    .optionsGroup('Result:')
    .option('--json', "print the job's result as JSON, in place of the summary")
    .option('--min-coverage <P>', 'exit with status 1 if the coverage is below P percent', number(0, 100))
    .option('--junit <FILE>', 'write that check as a JUnit report');
  addOutputFlags(command, outputFlags)
    .option(
      '--status <STATUS>',
      'write only the faults with this status; repeat for several',
      each(oneOf(...STATUSES)),
    )
    .option('--site <SITE>', 'write only the faults at this site, or within this cell or instance');
  return addSchedulingFlags(addBackendFlags(command));
}

/** Runs the job that has the `fields` given, prints its result and saves its files. */
export function makePatterns(
  netlist: string,
  patterns: string | undefined,
  flags: RunFlags,
  fields: { kind: 'generate' | 'compact' | 'extend' },
): Promise<void> {
  if (flags.mode === 'sequential')
    throw requestError(
      'unsupported',
      `"faultline ${fields.kind}" works on scan patterns. Leave out --mode sequential.`,
    );
  return withBackend(
    { ...flags, files: [netlist, patterns ?? [], flags.library ?? []].flat() },
    async (backend) => {
      if (flags.junit) checkWritable(flags.junit);
      const outputs = await planOutputs(flags, outputFlags);
      const stimulus = await addPatterns(backend, patterns, flags);
      if (fields.kind !== 'generate' && !stimulus.patterns)
        throw requestError('missing-field', 'Give a pattern file, or --random N.');
      const request = {
        netlist: await addNetlist(backend, netlist, flags),
        ...stimulus,
        ...(await faultFields(backend, flags)),
        ...schedulingFields(flags),
        ...fields,
      };
      const job = await withProgress((onProgress) => backend.run(request, onProgress));
      const result = job.result as GradeResult;
      const heading = { design: designName(netlist), job: flags.server && job.id };
      const report = flags.json
        ? undefined
        : (await import('../report/made-patterns.ts')).SUMMARIES[fields.kind];
      const piped = [flags.junit, ...outputs.map(({ path }) => path)].includes(STANDARD_OUTPUT);
      (piped ? console.error : console.log)(
        report?.(result as never, heading) ?? JSON.stringify(result, null, 2),
      );
      await writeOutputs(backend, job.id, outputs);
      await checkCoverage(heading.design, result, flags);
    },
  );
}

import { text } from 'node:stream/consumers';
import { Command } from 'commander';
import type { Comparison, ComparisonSummary, FaultChange } from '../analysis/comparison.ts';
import { plural } from '../common/wording.ts';
import { addServerFlags, type BackendFlags, withBackend } from './backend.ts';
import { EXIT } from './exit.ts';
import { ALL_ROWS } from './outputs.ts';
import { integer } from './values.ts';

interface CompareFlags extends BackendFlags {
  json?: boolean;
  maxLost?: number;
}

export const command = new Command('compare')
  .description('list the faults that one grading lost and found against another')
  .argument('<BASELINE>', 'a file from run --write-faults; with --server, a job')
  .argument('<CURRENT>', 'the same, for the later grading')
  .option('--json', 'print the summary and every change as JSON')
  .option('--max-lost <N>', 'exit with status 1 if more than N faults are newly lost', integer(0));

addServerFlags(command).action(async (baseline: string, current: string, flags: CompareFlags) => {
  const comparison = await (flags.server
    ? compareJobs(baseline, current, flags)
    : compareFiles(baseline, current));
  const { comparisonSummary } = await import('../report/summary.ts');
  console.log(flags.json ? JSON.stringify(comparison, null, 2) : comparisonSummary(comparison));
  const { lost } = comparison.summary;
  if (lost <= (flags.maxLost ?? Infinity)) return;
  console.error(`faultline: ${plural(lost, 'fault')} lost, where at most ${flags.maxLost} may be.`);
  process.exitCode = EXIT.belowTarget;
});

function compareJobs(baseline: string, current: string, flags: CompareFlags): Promise<Comparison> {
  return withBackend(flags, async (backend) => {
    const answer = await backend.download('jobs/:id/comparison', current, { baseline, limit: ALL_ROWS });
    const page: { summary: ComparisonSummary; items: FaultChange[] } = JSON.parse(await text(answer));
    return { summary: page.summary, changes: page.items };
  });
}

async function compareFiles(baseline: string, current: string): Promise<Comparison> {
  const { compareFaults } = await import('../analysis/comparison.ts');
  const { readSavedFaults } = await import('./saved-faults.ts');
  return compareFaults(readSavedFaults(baseline), readSavedFaults(current));
}

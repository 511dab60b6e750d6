import {
  type Comparison,
  compareFaults,
  type FaultChange,
  type GradedList,
} from '../../analysis/comparison.ts';
import { defineRows } from '../download.ts';
import type { Columns, Rows } from '../rows.ts';
import { type GradedJob, type JobContext, lastValue } from './context.ts';
import { faultRow } from './faults.ts';

export interface ChangeFilter {
  change?: FaultChange['change'][];
}

export const CHANGE_CSV: Columns<FaultChange> = { columns: ['site', 'type', 'change', 'before', 'after'] };

export function changeRows({ summary, changes }: Comparison, { change }: ChangeFilter): Rows<FaultChange> {
  const shown = change ? changes.filter((row) => change.includes(row.change)) : changes;
  return { ...CHANGE_CSV, total: shown.length, at: (position) => shown[position], extra: { summary } };
}

const listOf = (job: GradedJob): GradedList => ({
  length: job.status.length,
  at: (index) => faultRow(job, index),
});
const remembered = lastValue<Comparison>();

export const comparisonRows = defineRows(
  import.meta.url,
  'comparison',
  ({ job, other }: JobContext, filter: ChangeFilter) =>
    changeRows(
      remembered(job, other, () => compareFaults(listOf(other as GradedJob), listOf(job))),
      filter,
    ),
);

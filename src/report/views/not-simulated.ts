import type { NotSimulated } from '../../faults/fault-set.ts';
import { defineRows } from '../download.ts';
import type { Columns, Rows } from '../rows.ts';
import type { JobContext } from './context.ts';

export const NOT_SIMULATED_CSV: Columns<NotSimulated> = {
  columns: ['site', 'type', 'reason', 'count', 'line'],
};

export const notSimulatedRows = defineRows(
  import.meta.url,
  'notSimulated',
  ({ job }: JobContext): Rows<NotSimulated> => {
    const { notSimulated = [] } = job.faults;
    return { ...NOT_SIMULATED_CSV, total: notSimulated.length, at: (position) => notSimulated[position] };
  },
);

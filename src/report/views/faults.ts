import { type FaultName, faultName } from '../../faults/fault-set.ts';
import { STATUSES, type Status } from '../../faults/status.ts';
import { defineRows } from '../download.ts';
import type { Columns, Rows } from '../rows.ts';
import type { GradedJob, JobContext } from './context.ts';
import { type FaultFilter, filterFaults } from './fault-filter.ts';

export interface FaultRow extends FaultName {
  status: Status;
  /** Null where no pattern detects the fault. */
  firstPattern: number | null;
  /** Null where the job did not count them. */
  detections: number | null;
}

export const FAULT_CSV: Columns<FaultRow> = {
  columns: ['index', 'site', 'type', 'status', 'firstPattern', 'detections'],
};

export function faultRow({ design, faults, status, outcome }: GradedJob, index: number): FaultRow {
  const { site, type } = faultName(design.netlist, faults, index);
  const first = outcome.firstPattern[index];
  const detections = outcome.detections?.[index] ?? null;
  return {
    index,
    site,
    type,
    status: STATUSES[status[index]],
    firstPattern: first < 0 ? null : first,
    detections,
  };
}

export const faultRows = defineRows(
  import.meta.url,
  'faults',
  ({ job }: JobContext, filter: FaultFilter): Rows<FaultRow> => {
    const indexes = filterFaults(job, filter);
    return { ...FAULT_CSV, total: indexes.length, at: (position) => faultRow(job, indexes[position]) };
  },
);

/** A list of faults as two CSV cells: their indexes, and their names. */
export function faultCells(faults: FaultName[]): string[] {
  return [
    faults.map(({ index }) => index).join(' '),
    faults.map(({ site, type }) => `${site} ${type}`).join('; '),
  ];
}

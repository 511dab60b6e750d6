import { pickFaults } from '../../faults/fault-set.ts';
import { FAULT_LIST_FORMATS, writeFaultList } from '../../formats/fault-lists/index.ts';
import { defineFile, type FileFormat } from '../download.ts';
import type { JobContext } from './context.ts';
import { type FaultFilter, filterFaults } from './fault-filter.ts';

const CSV: FileFormat = { name: 'csv', extension: 'csv', mediaType: 'text/csv' };

const FORMATS = [
  CSV,
  ...FAULT_LIST_FORMATS.filter(({ name, write }) => write && name !== CSV.name).map(({ name }) => ({
    name,
    extension: name,
    mediaType: 'text/plain',
  })),
];

/** The faults with their statuses, as another tool spells them. */
export const faultListFile = defineFile(
  import.meta.url,
  'faultList',
  FORMATS,
  ({ job }: JobContext, options: FaultFilter & { format: string }) => {
    const indexes = filterFaults(job, options);
    const status = Uint8Array.from(indexes, (index) => job.status[index]);
    return writeFaultList(options.format, job.design.netlist, pickFaults(job.faults, indexes), status);
  },
);

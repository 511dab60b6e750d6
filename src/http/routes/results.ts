import Type from 'typebox';
import { id } from '../../jobs/kinds/common.schema.ts';
import { MISSED_LISTED } from '../../report/html/missed.ts';
import { addDownloads, type DownloadRoute } from '../download-route.ts';
import { choice, PAGING, type Routes } from '../operation.ts';
import {
  Change,
  COMPARISON,
  FAULT_FILTER,
  FAULT_LIST_FILE,
  FAULTS,
  HIERARCHY,
  PATTERN_FILE,
  TABLE,
} from './results.schema.ts';

const RESULTS: DownloadRoute[] = [
  {
    download: 'jobs/:id/faults',
    operationId: 'listFaults',
    summary: "List a job's faults, each with its status",
    optional: { ...FAULT_FILTER, ...PAGING },
    answer: FAULTS,
    errors: [409],
  },
  {
    download: 'jobs/:id/table',
    operationId: 'getTable',
    summary: 'Get the fault table: which patterns detect which faults',
    description:
      'Needs `detail: "table"`. The format `binary` is the letters `FLTB`; then the number of rows, the bits of a ' +
      'row and the bytes of a row, each a little-endian uint32; then the rows, with bit `k` in bit `k % 8` of byte `k / 8`.',
    optional: {
      by: choice(['fault', 'pattern'], 'What a row is. Default: `fault`.'),
      ...FAULT_FILTER,
      ...PAGING,
    },
    answer: TABLE,
    errors: [409, 413],
  },
  {
    download: 'jobs/:id/hierarchy',
    operationId: 'getHierarchy',
    summary: 'Get the coverage of each instance',
    optional: {
      depth: Type.Integer({ minimum: 1, description: 'The most levels below the top. Default: all.' }),
      order: choice(
        ['tree', 'worst'],
        '`tree` (default): parents before their children. `worst`: lowest coverage first.',
      ),
      ...PAGING,
    },
    answer: HIERARCHY,
    errors: [409],
  },
  {
    download: 'jobs/:id/report',
    operationId: 'getReport',
    summary: 'Get a report to look at, as one HTML page',
    description: 'The page works offline. It shows more where the job has `detail: "counts"` or `"table"`.',
    optional: {
      limit: Type.Integer({
        minimum: 0,
        description: `The most missed faults to list. Default: ${MISSED_LISTED}.`,
      }),
    },
    answer: '<!doctype html>\n<html lang="en">',
    errors: [409],
  },
  {
    download: 'jobs/:id/comparison',
    operationId: 'compareJobs',
    summary: 'List the faults newly lost and newly found, against another job',
    description: 'Faults are matched by site and type, so the two jobs may be on different netlists.',
    required: { baseline: id('The earlier job.') },
    optional: { change: Type.Array(Change, { description: 'Only these changes.' }), ...PAGING },
    answer: COMPARISON,
    errors: [409],
  },
  {
    download: 'jobs/:id/patterns',
    operationId: 'downloadJobPatterns',
    summary: "Download a job's patterns, with the expected responses",
    description: 'Also those that the job generated. The file can be uploaded again.',
    answer: PATTERN_FILE,
    errors: [409, 413],
  },
  {
    download: 'jobs/:id/fault-list',
    operationId: 'downloadFaultList',
    summary: "Download a job's faults in another tool's spelling",
    description: 'The file can be uploaded again, as a fault list.',
    optional: FAULT_FILTER,
    answer: FAULT_LIST_FILE,
    errors: [409],
  },
];

export const resultRoutes: Routes = async (app, options) => addDownloads(app, options, 'results', RESULTS);

/** What can be downloaded of an upload. */
import Type from 'typebox';
import { NetlistId, STIMULUS_FIELDS } from '../../jobs/kinds/common.schema.ts';
import { COLUMN_CSV, COLUMN_ROLES } from '../../report/views/netlist.ts';
import { collection } from '../collections.ts';
import { addDownloads, type DownloadRoute } from '../download-route.ts';
import { choice, PAGING, type Routes } from '../operation.ts';
import { PATTERN_FILE } from './results.schema.ts';

const { mode } = STIMULUS_FIELDS;

const Column = Type.Object(
  {
    index: Type.Integer({ description: 'The position in a row without names, from 0.' }),
    name: Type.String(),
    role: choice(COLUMN_ROLES, 'The first two are set by a pattern, and the last two are observed.'),
  },
  { title: 'Column' },
);

const EXPORTS: DownloadRoute[] = [
  {
    download: 'netlists/:id/columns',
    operationId: 'listColumns',
    summary: "List the columns of a netlist's patterns",
    optional: {
      mode,
      responses: Type.Boolean({ description: 'List the observation points instead.' }),
      ...PAGING,
    },
    answer: collection('The columns, in order.', Column, { index: 0, name: 'a', role: 'input' }, COLUMN_CSV),
    errors: [],
  },
  {
    download: 'netlists/:id/file',
    operationId: 'downloadNetlist',
    summary: "Download a netlist as SSBDDs, in Turbo Tester's .agm format",
    optional: {
      level: choice(['region', 'gate'], 'What one graph stands for. Default: a fan-out-free `region`.'),
    },
    answer: 'STAT# 2 Nods, 3 Vars, 1 Grps, 2 Inps, 0 Cons, 1 Outs\n',
    errors: [413, 422],
  },
  {
    download: 'patterns/:id/file',
    operationId: 'downloadPatterns',
    summary: 'Download a pattern set, with the expected responses of a netlist',
    required: { netlist: NetlistId },
    optional: { mode },
    answer: PATTERN_FILE,
    errors: [413, 422],
  },
];

export const exportRoutes: Routes = async (app, options) => addDownloads(app, options, 'uploads', EXPORTS);

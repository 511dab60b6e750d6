import { NotSimulated } from '../../jobs/kinds/grades.schema.ts';
import { NOT_SIMULATED_CSV } from '../../report/views/not-simulated.ts';
import { collection } from '../collections.ts';
import { addDownloads, type DownloadRoute } from '../download-route.ts';
import { PAGING, type Routes } from '../operation.ts';

const EXAMPLE = { site: 'n7', type: 'wired-and:n12', reason: 'feedback', count: 1, line: 4 };

const NOT_SIMULATED: DownloadRoute = {
  download: 'jobs/:id/not-simulated',
  operationId: 'listNotSimulated',
  summary: 'List the defects that a job could not grade, such as feedback bridges',
  optional: PAGING,
  answer: collection('The defects, each with its reason.', NotSimulated, EXAMPLE, NOT_SIMULATED_CSV),
  errors: [409],
};

export const defectRoutes: Routes = async (app, options) =>
  addDownloads(app, options, 'results', [NOT_SIMULATED]);

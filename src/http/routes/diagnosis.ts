import Type from 'typebox';
import { DEFAULT_LIMIT } from '../../analysis/diagnosis/diagnose.ts';
import { id } from '../../jobs/kinds/common.schema.ts';
import { DOWNLOADS } from '../../report/downloads.ts';
import { ADVISED_POINTS } from '../../report/views/diagnosability.ts';
import { MAX_LOG_BYTES } from '../../report/views/diagnosis.ts';
import { sendDownload, whileConnected } from '../collections.ts';
import { addDownloads, type DownloadRoute } from '../download-route.ts';
import { ById, PAGING, parameters, type Routes, responses } from '../operation.ts';
import {
  BACKTRACE,
  DIAGNOSABILITY,
  DIAGNOSIS,
  FAIL_LOG,
  LOG_FIELDS,
  MODULE_DIAGNOSIS,
} from './diagnosis.schema.ts';
import { DICTIONARY, Kind, TREE } from './dictionary.schema.ts';

const TAG = 'diagnosis';

const VIEWS: DownloadRoute[] = [
  {
    download: 'jobs/:id/dictionary',
    operationId: 'getDictionary',
    summary: 'Get the fault dictionary and its resolution',
    description:
      'Needs `detail: "table"`, or `"responses"` for the outputs. The format `hope` lists the same by pattern, as HOPE does.',
    optional: { kind: Kind, ...PAGING },
    answer: DICTIONARY,
    errors: [409, 413],
  },
  {
    download: 'jobs/:id/diagnostic-tree',
    operationId: 'getDiagnosticTree',
    summary: 'Get a tree of patterns that finds a fault by pass and fail',
    description:
      'Needs `detail: "table"`. A chip that passes every pattern on its way ends at the leaf with no faults.',
    optional: PAGING,
    answer: TREE,
    errors: [409, 413],
  },
  {
    download: 'jobs/:id/backtrace',
    operationId: 'getBacktrace',
    summary: 'Trace one failing output back to the inputs',
    description:
      'It works at any `detail`. Even with several faults in the chip, one of them is among the rows.',
    required: {
      pattern: Type.Integer({ minimum: 0, description: 'The failing pattern, from 0.' }),
      output: Type.String({ description: 'The failing point, such as `y/PO` or `q3/D`.' }),
    },
    optional: PAGING,
    answer: BACKTRACE,
    errors: [409, 422],
  },
  {
    download: 'netlists/:id/diagnosability',
    operationId: 'getDiagnosability',
    summary: 'See how well failing outputs locate a fault, and where to add observation points',
    optional: {
      failing: Type.Array(Type.String(), {
        description: 'List only the groups that reach all of these outputs, likeliest first.',
      }),
      observationPoints: Type.Integer({
        minimum: 0,
        maximum: ADVISED_POINTS.most,
        description: `The most sites to advise. Default: ${ADVISED_POINTS.usual}, or as many as \`target\` takes.`,
      }),
      target: Type.Number({ minimum: 1, description: 'Stop advising once `meanSuspects` is down to this.' }),
      ...PAGING,
    },
    answer: DIAGNOSABILITY,
    errors: [422],
  },
];

const limit = (what: string) =>
  Type.Integer({
    minimum: 1,
    maximum: 10_000,
    description: `The most inexact ${what}. Default: ${DEFAULT_LIMIT}.`,
  });

/** Routes that take a fail log. Nothing is stored. */
const DIAGNOSES: (Omit<DownloadRoute, 'errors' | 'answer'> & { answer: object })[] = [
  {
    download: 'jobs/:id/diagnoses',
    operationId: 'diagnose',
    summary: "Find the faults that explain a chip's failures",
    description:
      'Needs `detail: "table"` or `"responses"`; both give the same answer. The body is JSON or the text of a tester, under any content type, and may be gzipped.',
    optional: {
      limit: limit('classes'),
      nearMatches: Type.Boolean({ description: 'List inexact candidates even after exact ones.' }),
    },
    answer: DIAGNOSIS,
  },
  {
    download: 'jobs/:id/module-diagnoses',
    operationId: 'diagnoseModules',
    summary: "Find the cells that explain a chip's failures, with no fault model",
    description: 'It works at any `detail`, and takes the same fail logs.',
    optional: {
      limit: limit('modules'),
      defects: id('An uploaded defect file, whose cell tables name the defects that fit.'),
    },
    answer: MODULE_DIAGNOSIS,
  },
];

export const diagnosisRoutes: Routes = async (app, options) => {
  addDownloads(app, options, TAG, VIEWS);
  // A log can be large, so it is read on a thread.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  for (const { download, optional, answer, ...about } of DIAGNOSES) {
    const schema = {
      ...about,
      tags: [TAG],
      params: ById,
      querystring: parameters({ ...optional, ...LOG_FIELDS }),
      documented: { body: { content: FAIL_LOG } },
      response: responses({ 200: answer }, [404, 409, 413, 422]),
    };
    app.post<{ Params: { id: string }; Querystring: { limit?: number }; Body?: Buffer }>(
      `/v1/${download}`,
      { schema, bodyLimit: MAX_LOG_BYTES },
      async ({ params, query, body = Buffer.alloc(0) }, reply) => {
        const asked = { ...query, format: 'json', body };
        return sendDownload(
          reply,
          'diagnosis',
          await DOWNLOADS[download].open(options.service, params.id, asked, whileConnected(reply)),
        );
      },
    );
  }
};

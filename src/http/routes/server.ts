import Type from 'typebox';
import { VERSION } from '../../common/version.ts';
import { json, problems, type Routes, responses, text } from '../operation.ts';
import { HttpError } from '../problem.ts';

const about = (operationId: string, summary: string) => ({ operationId, summary, tags: ['server'] });
const Health = Type.Object({ status: Type.Literal('ok'), version: Type.String() }, { title: 'Health' });
const HEALTHY = { status: 'ok', version: VERSION };
const METRICS = '# TYPE faultline_jobs gauge\nfaultline_jobs{state="queued"} 3\n';

export const serverRoutes: Routes = async (app, { service }) => {
  app.get(
    '/healthz',
    {
      schema: {
        ...about('getHealth', 'Whether the process is alive'),
        security: [],
        response: { 200: json('It is.', Health, HEALTHY), ...problems([403]) },
      },
    },
    async () => HEALTHY,
  );

  app.get(
    '/readyz',
    {
      schema: {
        ...about('getReadiness', 'Whether the server takes jobs'),
        security: [],
        response: { 200: json('It does.', Health, HEALTHY), ...problems([403, 503]) },
      },
    },
    async () => {
      const reason = service.unready();
      if (reason) throw new HttpError(503, 'not-ready', reason, { 'retry-after': 5 });
      return HEALTHY;
    },
  );

  app.get(
    '/metrics',
    {
      schema: {
        ...about('getMetrics', 'Metrics for Prometheus'),
        response: responses({ 200: text('The metrics.', { 'text/plain': METRICS }) }),
      },
    },
    async (_, reply) => reply.type(app.metrics.contentType).send(await app.metrics.metrics()),
  );
};

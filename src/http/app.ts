import { maxHeaderSize } from 'node:http';
import fastify, { type FastifyBaseLogger, type FastifyInstance, LogController } from 'fastify';
import type { Registry } from 'prom-client';
import { type AccessOptions, guardAccess } from './access.ts';
import { parseBodiesAsJson } from './bodies.ts';
import { serveDocs } from './docs.ts';
import { logRequests, requestId } from './logging.ts';
import { collectMetrics } from './metrics.ts';
import type { RouteOptions } from './operation.ts';
import { answerClientError, noSuchRoute, sendProblem } from './problem.ts';
import { bistRoutes } from './routes/bist.ts';
import { defectRoutes } from './routes/defects.ts';
import { diagnosisRoutes } from './routes/diagnosis.ts';
import { exportRoutes } from './routes/exports.ts';
import { farmRoutes } from './routes/farm.ts';
import { jobRoutes } from './routes/jobs.ts';
import { resultRoutes } from './routes/results.ts';
import { serverRoutes } from './routes/server.ts';
import { simulationRoutes } from './routes/simulations.ts';
import { testabilityRoutes } from './routes/testability.ts';
import { uploadRoutes } from './routes/uploads.ts';
import { validatorCompiler } from './validation.ts';

/** In the order of the specification. */
const ROUTES = [
  simulationRoutes,
  uploadRoutes,
  exportRoutes,
  jobRoutes,
  resultRoutes,
  testabilityRoutes,
  diagnosisRoutes,
  defectRoutes,
  bistRoutes,
  serverRoutes,
  farmRoutes,
];

/** JSON is parsed on the event loop, so it stays small. Files are uploads, which stream. */
const MAX_JSON_BYTES = 4 << 20;
const MAX_REQUEST_MS = 3_600_000;

export interface AppOptions extends RouteOptions {
  access: AccessOptions;
  log: FastifyBaseLogger;
}

declare module 'fastify' {
  interface FastifyInstance {
    metrics: Registry;
  }
}

/** The server, not yet listening. Closing it leaves the service open. */
export async function buildApp({ service, limits, access, log }: AppOptions): Promise<FastifyInstance> {
  const app = fastify({
    loggerInstance: log,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestId,
    bodyLimit: MAX_JSON_BYTES,
    // An id of any length is just not found.
    routerOptions: { maxParamLength: maxHeaderSize },
    requestTimeout: MAX_REQUEST_MS,
    // The service says when it is shutting down, and as a problem like any other.
    return503OnClosing: false,
    frameworkErrors: sendProblem,
    clientErrorHandler: answerClientError,
  });
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler(noSuchRoute);
  app.setValidatorCompiler(validatorCompiler);
  // The schemas of answers document them, and tests hold them true. Serialising by them would drop fields silently.
  app.setSerializerCompiler(() => JSON.stringify);
  parseBodiesAsJson(app);
  logRequests(app);
  app.decorate('metrics', collectMetrics(app, service));
  await guardAccess(app, access);
  await serveDocs(app);
  for (const routes of ROUTES) await app.register(routes, { service, limits });
  return app;
}

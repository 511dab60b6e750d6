import type { FastifyInstance } from 'fastify';
import { Counter, collectDefaultMetrics, exponentialBuckets, Gauge, Histogram, Registry } from 'prom-client';
import type { Service } from '../jobs/service.ts';

const secondsBetween = (from: string, to: string): number => (Date.parse(to) - Date.parse(from)) / 1000;

/** Starts measuring the process, the requests and the jobs. No label holds a user's text, so their number is fixed. */
export function collectMetrics(app: FastifyInstance, service: Service): Registry {
  const register = new Registry();
  collectDefaultMetrics({ register });
  const metric = (name: string, help: string, labelNames: string[] = []) => ({
    name: `faultline_${name}`,
    help,
    labelNames,
    registers: [register],
  });
  const timer = (...args: Parameters<typeof metric>) =>
    new Histogram({ ...metric(...args), buckets: exponentialBuckets(0.001, 4, 12) });

  const requests = timer('http_request_duration_seconds', 'Time to answer a request.', [
    'method',
    'route',
    'status',
  ]);
  app.addHook('onResponse', async ({ method, routeOptions }, { statusCode, elapsedTime }) => {
    requests.observe({ method, route: routeOptions.url ?? 'none', status: statusCode }, elapsedTime / 1000);
  });

  const ended = new Counter(
    metric('jobs_ended_total', 'Jobs that ended since the start.', ['kind', 'state']),
  );
  const waited = timer('job_wait_seconds', 'Time from submitting a job to its start.', ['kind']);
  const ran = timer('job_duration_seconds', "Time from a job's start to its end.", ['kind']);
  service.jobs.onEnd(({ kind, state, createdAt, startedAt, finishedAt }) => {
    ended.inc({ kind, state });
    if (!startedAt || !finishedAt) return;
    waited.observe({ kind }, secondsBetween(createdAt, startedAt));
    ran.observe({ kind }, secondsBetween(startedAt, finishedAt));
  });

  // The registry collects in the order of registration, so one look at the service fills all three.
  const jobs: Gauge = new Gauge({
    ...metric('jobs', 'Jobs in the store.', ['state']),
    collect() {
      const statistics = service.statistics();
      for (const [state, count] of Object.entries(statistics.jobs)) jobs.set({ state }, count);
      stored.set(statistics.storeBytes);
      cached.set(statistics.cacheBytes);
    },
  });
  const stored = new Gauge(metric('store_bytes', 'Size of the stored uploads and results.'));
  const cached = new Gauge(metric('cache_bytes', 'Memory held by compiled netlists and parsed files.'));
  return register;
}

import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { isPublic } from './access.ts';

/** The client's `X-Request-Id` if it is plain and short, or else a new one. */
export function requestId({ headers }: IncomingMessage): string {
  const sent = headers['x-request-id'];
  return typeof sent === 'string' && /^[\w.:-]{1,64}$/.test(sent) ? sent : randomUUID();
}

/** Adds a job's id to the rest of what is logged about a request. */
export function logJob(reply: FastifyReply, jobId: string): void {
  reply.log = reply.log.child({ jobId });
}

/** One line for each request, when it ends. Headers and the query stay out, since either may hold a token. */
export function logRequests(app: FastifyInstance): void {
  app.addHook('onRequest', async (request, reply) => {
    const { id, method, url, ip, routeOptions, params } = request;
    reply.headers({ 'x-request-id': id, 'x-content-type-options': 'nosniff' });
    if (routeOptions.url?.startsWith('/v1/jobs/:id')) logJob(reply, (params as { id: string }).id);
    const routine = isPublic(routeOptions.url) || routeOptions.url === '/metrics';
    reply.raw.once('close', () => {
      const ms = Math.round(reply.elapsedTime * 10) / 10;
      const line = { method, path: url.split('?', 1)[0], status: reply.statusCode, ms, ip };
      reply.log[routine ? 'debug' : 'info'](line, reply.raw.writableFinished ? 'answered' : 'abandoned');
    });
  });
}

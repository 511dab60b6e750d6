/** The routes that farm workers use. They are no part of the public API: a worker has the server's own release. */
import { createReadStream } from 'node:fs';
import type { FastifyInstance } from 'fastify';
import Type from 'typebox';
import { requestError } from '../../common/errors.ts';
import { FARM_PATH, type Report } from '../../jobs/farm/protocol.ts';
import type { Service } from '../../jobs/service.ts';

const MAX_REPORT_BYTES = 64 << 20;
const Hash = Type.Object({ hash: Type.String({ pattern: '^[0-9a-f]{64}$' }) });
const Claim = Type.Object({ version: Type.String() });
const Progress = Type.Object({ progress: Type.Number({ minimum: 0 }) });
const Artifact = Type.Object({ ticket: Type.String(), name: Type.String({ pattern: '^[\\w-]{1,64}$' }) });
const Ending = Type.Object(
  {
    result: Type.Optional(Type.Object({})),
    error: Type.Optional(Type.Object({ kind: Type.String(), code: Type.String(), detail: Type.String() })),
    handedBack: Type.Optional(Type.Literal(true)),
  },
  { additionalProperties: false, minProperties: 1, maxProperties: 1 },
);

interface ForTicket<Body> {
  Params: { ticket: string };
  Body: Body;
}

/** Adds nothing to a server that runs its jobs itself. */
export async function farmRoutes(
  app: FastifyInstance,
  { service: { farm } }: { service: Service },
): Promise<void> {
  if (!farm) return;
  const ticket = `${FARM_PATH}/tickets/:ticket`;
  const hidden = (schema: object = {}) => ({ schema: { ...schema, hide: true }, logLevel: 'warn' as const });

  app.get(FARM_PATH, hidden(), async () => farm.terms);

  app.get<{ Params: Type.Static<typeof Hash> }>(
    `${FARM_PATH}/files/:hash`,
    hidden({ params: Hash }),
    async ({ params }, reply) =>
      reply.type('application/octet-stream').send(createReadStream(farm.locate(params.hash))),
  );

  app.post<ForTicket<Type.Static<typeof Claim>>>(
    `${ticket}/claim`,
    hidden({ body: Claim }),
    async ({ params, body }) => {
      if (body.version === farm.terms.version) return farm.claim(params.ticket);
      throw requestError(
        'other-version',
        `The server now has release ${farm.terms.version}. Install it on the worker.`,
      );
    },
  );

  app.post<ForTicket<Type.Static<typeof Progress>>>(
    `${ticket}/progress`,
    hidden({ body: Progress }),
    async ({ params, body }, reply) => {
      farm.progress(params.ticket, body.progress);
      return reply.code(204).send();
    },
  );

  const endOptions = { ...hidden({ body: Ending }), bodyLimit: MAX_REPORT_BYTES };
  app.post<ForTicket<Report>>(`${ticket}/end`, endOptions, async ({ params, body }, reply) => {
    await farm.end(params.ticket, body);
    return reply.code(204).send();
  });

  app.addContentTypeParser('application/octet-stream', (_request, _body, done) => done(null));
  app.put<{ Params: Type.Static<typeof Artifact>; Querystring: Type.Static<typeof Hash> }>(
    `${ticket}/files/:name`,
    hidden({ params: Artifact, querystring: Hash }),
    async ({ params, query, raw }, reply) => {
      await farm.receive(params.ticket, params.name, query.hash, raw.iterator({ destroyOnReturn: false }));
      return reply.code(204).send();
    },
  );
}

import type { FastifyInstance } from 'fastify';
import Type, { type TProperties } from 'typebox';
import { CLOSED } from '../jobs/kinds/common.schema.ts';
import { DOWNLOADS, type DownloadName } from '../report/downloads.ts';
import { sendDownload, whileConnected } from './collections.ts';
import {
  ById,
  choice,
  type ErrorStatus,
  parameters,
  type RouteOptions,
  responses,
  text,
} from './operation.ts';

/** How one of the downloads is offered and documented. */
export interface DownloadRoute {
  download: DownloadName;
  operationId: string;
  summary: string;
  description?: string;
  /** Parameters that must be given. */
  required?: TProperties;
  /** Those that may be, apart from `format`. */
  optional?: TProperties;
  /** The answer's schema; or, for a file, the start of one. */
  answer: object | string;
  /** Apart from 404 and those of every route. */
  errors: ErrorStatus[];
}

export function addDownloads(
  app: FastifyInstance,
  { service, limits }: RouteOptions,
  tag: string,
  routes: DownloadRoute[],
): void {
  for (const { download, required, optional, answer, errors, ...about } of routes) {
    const { formats, open } = DOWNLOADS[download];
    const format = choice(
      formats.map(({ name }) => name),
      `Default: \`${formats[0].name}\`.`,
    );
    const querystring = Type.Object(
      { ...required, ...parameters({ ...optional, format }).properties },
      CLOSED,
    );
    const content =
      typeof answer === 'string'
        ? text('The file.', Object.fromEntries(formats.map(({ mediaType }) => [mediaType, answer])))
        : answer;
    const response = responses({ 200: content }, [404, ...errors]);
    const fileName = download.split('/').at(download.endsWith('/file') ? 0 : -1) as string;
    app.get<{ Params: { id: string }; Querystring: { format?: string } }>(
      `/v1/${download}`,
      { schema: { ...about, tags: [tag], params: ById, querystring, response } },
      async ({ params, query }, reply) => {
        const options = { ...query, maxBytes: limits.maxResultBytes };
        return sendDownload(reply, fileName, await open(service, params.id, options, whileConnected(reply)));
      },
    );
  }
}

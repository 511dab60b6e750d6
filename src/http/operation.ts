/** What the routes' schemas share: the forms of answers, and each error with its example. */
import type { FastifyPluginAsyncTypebox } from '@fastify/type-provider-typebox';
import Type, { type TProperties, type TSchema } from 'typebox';
import { CLOSED } from '../jobs/kinds/common.schema.ts';
import type { Service } from '../jobs/service.ts';
import { PAGE_ROWS, ROW_FORMATS, type RowFormat } from '../report/rows.ts';
import { PROBLEM_TYPE, problem } from './problem.ts';

/** What every file of routes is registered with. */
export interface RouteOptions {
  service: Service;
  limits: { maxUploadBytes: number; maxResultBytes: number };
}

export type Routes = FastifyPluginAsyncTypebox<RouteOptions>;

/** A string that is one of `values`. */
export const choice = <Value extends string>(values: readonly Value[], description: string) =>
  Type.Unsafe<Value>({ type: 'string', enum: values, description });

/** Query parameters: each may be left out, and no other is taken. */
export const parameters = <Properties extends TProperties>(properties: Properties) =>
  Type.Partial(Type.Object(properties), CLOSED);

export const ById = Type.Object({ id: Type.String({ description: 'As given when it was made.' }) });

const position = (description: string) => Type.Integer({ minimum: 0, maximum: 2 ** 48, description });

export const PAGING = {
  offset: position('The first row, from 0.'),
  limit: position(`The most rows. Default: ${PAGE_ROWS} in JSON, and all in the other formats.`),
  format: choice(
    Object.keys(ROW_FORMATS) as RowFormat[],
    '`json` (default) is a page; the others stream all rows.',
  ),
};

export const Problem = Type.Object(
  {
    title: Type.String({ description: 'The name of the status.' }),
    status: Type.Integer(),
    code: Type.String({ description: 'Stable: match on this.' }),
    detail: Type.String({ description: 'The cause and the remedy.' }),
    line: Type.Optional(Type.Integer({ description: 'The line of the file at fault, from 1.' })),
    file: Type.Optional(
      Type.String({ description: 'In a form of several files, the field of the one at fault.' }),
    ),
    upload: Type.Optional(Type.String({ description: 'The id of the upload at fault.' })),
  },
  { title: 'Problem', description: 'An error, as in RFC 9457.' },
);

/** For each status: what it means, and the code and detail of an example. */
const ERRORS = {
  400: [
    'A malformed request, or an unknown field.',
    'unknown-field',
    'There is no parameter "page". Leave it out.',
  ],
  401: ['The server has tokens, and none was sent.', 'unauthorized', 'This server needs a token.'],
  403: [
    'Sent by a web page of another origin.',
    'origin-refused',
    'A web page of another origin may not use this server.',
  ],
  404: ['Nothing has that id.', 'not-found', 'There is no job "7d0c".'],
  409: [
    'Not in this state, or not kept at this `detail`.',
    'not-kept',
    'The job kept no table. Run it with detail "table".',
  ],
  413: ['Past one of the limits.', 'file-too-large', 'A file can hold 1,073,741,824 bytes.'],
  422: ['A bad file, or files that do not fit each other.', 'unknown-gate', '"NAD" is not a gate.'],
  429: [
    'Too many requests, or a full queue. See `Retry-After`.',
    'rate-limited',
    'A client may send 120,000 requests a minute.',
  ],
  503: ['The server is shutting down. See `Retry-After`.', 'draining', 'The server is shutting down.'],
  507: ['The data directory is full.', 'disk-full', 'The disk is full.'],
};

export type ErrorStatus = keyof typeof ERRORS;

/** Responses for the given errors, by status. */
export function problems(statuses: ErrorStatus[]): Record<number, object> {
  const entries = statuses.map((status) => {
    const [description, code, detail] = ERRORS[status];
    const example = problem(status, code, detail, status === 422 ? 12 : undefined);
    return [status, { description, content: { [PROBLEM_TYPE]: { schema: Problem, example } } }];
  });
  return Object.fromEntries(entries);
}

/** The responses of a guarded route: its answers, its own errors, and those that any route can give. */
export function responses(
  answers: Record<number, object>,
  errors: ErrorStatus[] = [],
): Record<number, object> {
  return { ...answers, ...problems([400, 401, 403, 429, ...errors]) };
}

export const NO_CONTENT = { type: 'null', description: 'It is gone.' };

/** A JSON answer. */
export function json(description: string, schema: TSchema, example: unknown) {
  return { description, content: { 'application/json': { schema, example } } };
}

/** A file as an answer, with an example for each of its media types. That of JSON is an object. */
export function text(description: string, examples: Record<string, string | object>) {
  const content = Object.entries(examples).map(([type, example]) => [
    type,
    { schema: { type: typeof example }, example },
  ]);
  return { description, content: Object.fromEntries(content) };
}

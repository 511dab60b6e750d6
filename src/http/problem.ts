/** Every error leaves the server as RFC 9457 `application/problem+json`. */
import { STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { type ErrorKind, FaultlineError } from '../common/errors.ts';
import { quote } from '../common/wording.ts';

export const PROBLEM_TYPE = 'application/problem+json';

export interface Problem {
  title: string;
  status: number;
  code: string;
  detail: string;
  line?: number;
  /** In a form of several files, the field of the one at fault. */
  file?: string;
  /** The id of the upload at fault, where one does not fit the netlist. */
  upload?: string;
}

/** A refusal that exists only in HTTP, so that it has a status and no `ErrorKind`. */
export class HttpError extends Error {
  readonly status: number;
  readonly code: string;
  readonly headers: Record<string, string | number>;

  constructor(status: number, code: string, detail: string, headers: HttpError['headers'] = {}) {
    super(detail);
    this.status = status;
    this.code = code;
    this.headers = headers;
  }
}

export const STATUS_OF_KIND: Record<ErrorKind, number> = {
  request: 400,
  missing: 404,
  conflict: 409,
  limit: 413,
  input: 422,
  failure: 500,
};

/** Errors that pass with time. Their status tells a client to try again, after so many seconds. */
const PASSING: Record<string, { status: number; retryAfter: number } | undefined> = {
  'queue-full': { status: 429, retryAfter: 5 },
  draining: { status: 503, retryAfter: 5 },
  'disk-full': { status: 507, retryAfter: 60 },
};

/** Our code and words for the errors that Fastify, its plugins and Node's parser raise. */
const REWORDED: Record<string, string[] | undefined> = {
  FST_ERR_CTP_BODY_TOO_LARGE: ['body-too-large', 'The JSON body is too large. Send files as uploads.'],
  FST_ERR_CTP_INVALID_MEDIA_TYPE: ['bad-content-type', 'The Content-Type header is malformed.'],
  FST_ERR_BAD_URL: ['bad-url', 'The path holds a malformed percent escape.'],
};

export function problem(status: number, code: string, detail: string, line?: number): Problem {
  return { title: STATUS_CODES[status] ?? 'Error', status, code, detail, line };
}

function toProblem(error: FastifyError | Error, requestId: string): Problem {
  if (error instanceof HttpError) return problem(error.status, error.code, error.message);
  if (error instanceof FaultlineError && error.code !== 'internal') {
    const { file, upload } = error as Pick<Problem, 'file' | 'upload'>;
    const status = PASSING[error.code]?.status ?? STATUS_OF_KIND[error.kind];
    return { ...problem(status, error.code, error.message, error.line), file, upload };
  }
  const { statusCode = 500, code } = error as FastifyError;
  if (statusCode >= 500)
    return problem(500, 'internal', `The server failed. Its log has the cause, under request ${requestId}.`);
  const [ours, detail] = REWORDED[code] ?? ['bad-request', error.message];
  return problem(statusCode, ours, detail);
}

/** Fastify's error handler. */
export function sendProblem(error: FastifyError | Error, request: FastifyRequest, reply: FastifyReply): void {
  const body = toProblem(error, request.id);
  if (body.status === 500 && !request.raw.socket.destroyed)
    request.log.error({ err: error }, 'request failed');
  if (error instanceof HttpError) reply.headers(error.headers);
  const retryAfter = PASSING[body.code]?.retryAfter;
  if (retryAfter) reply.header('retry-after', retryAfter);
  // A client reads the answer only once it has sent its body, so what is left of that is read and dropped.
  request.raw.unpipe().resume();
  reply.removeHeader('content-disposition');
  reply.code(body.status).type(PROBLEM_TYPE).send(JSON.stringify(body));
}

/** Fastify's handler for a request that matches no route. */
export function noSuchRoute({ method, url }: FastifyRequest): never {
  const path = quote(url.split('?', 1)[0]);
  throw new HttpError(404, 'no-such-route', `There is no route ${method} ${path}. /docs lists them.`);
}

/** Answers bytes that Node could not read as a request, for which there is no reply object. */
export function answerClientError({ code }: NodeJS.ErrnoException, socket: Duplex): void {
  if (code !== 'ECONNRESET' && socket.writable) {
    const body =
      code === 'HPE_HEADER_OVERFLOW'
        ? problem(431, 'headers-too-large', 'The address and headers are too long. Send data in the body.')
        : code === 'ERR_HTTP_REQUEST_TIMEOUT'
          ? problem(408, 'request-timeout', 'The request took too long to arrive.')
          : problem(400, 'bad-request', 'The request is not valid HTTP.');
    const text = JSON.stringify(body);
    const headers = `Content-Type: ${PROBLEM_TYPE}\r\nContent-Length: ${text.length}\r\nConnection: close`;
    socket.write(`HTTP/1.1 ${body.status} ${body.title}\r\n${headers}\r\n\r\n${text}`);
  }
  socket.destroy();
}

/** Requests to a faultline server. Each is safe to repeat, so a busy or restarting server only delays it. */
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { type ErrorKind, FaultlineError } from '../common/errors.ts';
import { type Problem, STATUS_OF_KIND } from '../http/problem.ts';

export interface Call {
  method?: 'GET' | 'POST';
  path: string;
  /** A list repeats its parameter. */
  query?: object;
  headers?: Record<string, string>;
  /** Called again for each attempt. */
  body?: () => Readable | Uint8Array | string;
}

/** How long a server that has answered before may be busy or away. */
const PATIENCE_MS = 120_000;
const RETRY_MS = 500;
const PASSING = [429, 502, 503, 504];

const failure = (code: string, detail: string): Error =>
  new FaultlineError({ kind: 'failure', code, detail });

export class Client {
  private readonly base: URL;
  private readonly token?: string;
  private hasAnswered = false;

  constructor(server: string, token?: string) {
    this.base = new URL(server.endsWith('/') ? server : `${server}/`);
    this.token = token;
  }

  async json<Answer>(call: Call): Promise<Answer> {
    const answer = parse(await this.patiently(call, text));
    if (answer) return answer as Answer;
    throw this.stranger('with something other than JSON');
  }

  stream(call: Call): Promise<Readable> {
    return this.patiently(call, async (response) => response);
  }

  private async patiently<Value>(
    call: Call,
    read: (response: IncomingMessage) => Promise<Value>,
  ): Promise<Value> {
    let deadline: number | undefined;
    const isPatient = (): boolean => {
      deadline ??= Date.now() + PATIENCE_MS;
      return Date.now() < deadline;
    };
    for (;;) {
      try {
        const response = await this.send(call);
        const status = response.statusCode ?? 0;
        this.hasAnswered = true;
        if (status < 300) return await read(response);
        const refusal = this.refusal(status, await text(response));
        if (!PASSING.includes(status) || !isPatient()) throw refusal;
        await sleep(Number(response.headers['retry-after']) * 1000 || RETRY_MS);
      } catch (error) {
        if (error instanceof FaultlineError) throw error;
        const { message, code } = error as NodeJS.ErrnoException;
        if (!this.hasAnswered || !isPatient()) {
          throw failure(
            'unreachable',
            `Cannot reach ${this.base.origin} (${message || code}). Is the server running?`,
          );
        }
        await sleep(RETRY_MS);
      }
    }
  }

  private send({ method = 'GET', path, query = {}, headers, body }: Call): Promise<IncomingMessage> {
    const url = new URL(path, this.base);
    for (const [name, value] of Object.entries(query)) {
      for (const item of [value ?? []].flat()) url.searchParams.append(name, String(item));
    }
    const authorization = this.token ? { authorization: `Bearer ${this.token}` } : {};
    const open = url.protocol === 'https:' ? httpsRequest : httpRequest;
    return new Promise((resolve, reject) => {
      const request = open(url, { method, headers: { ...headers, ...authorization } }, resolve).on(
        'error',
        reject,
      );
      const content = body?.();
      if (!(content instanceof Readable)) return void request.end(content);
      content.on('error', ({ message }) => request.destroy(failure('unreadable', message))).pipe(request);
      // A server that has refused the body needs no more of it.
      request.once('response', (response) =>
        response.once('end', () => request.writableEnded || request.destroy()),
      );
      request.once('close', () => content.destroy());
    });
  }

  private refusal(status: number, body: string): Error {
    const { code, detail, line, upload } = (parse(body) ?? {}) as Partial<Problem>;
    if (!code || !detail || code === 'no-such-route') return this.stranger(`with status ${status}`);
    if (status === 401)
      return failure(code, 'The server needs one of its tokens. Set FAULTLINE_TOKEN, or pass --token.');
    const kinds = Object.keys(STATUS_OF_KIND) as ErrorKind[];
    const kind = kinds.find((known) => STATUS_OF_KIND[known] === status) ?? 'failure';
    return Object.assign(new FaultlineError({ kind, code, detail, line }), { upload });
  }

  private stranger(how: string): Error {
    const { origin, pathname } = this.base;
    return failure(
      'bad-server',
      `${origin}${pathname} answered ${how}. Is it the address of a faultline server?`,
    );
  }
}

function parse(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

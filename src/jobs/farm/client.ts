import { createReadStream } from 'node:fs';
import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { pipeline } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { FaultlineError, requestError } from '../../common/errors.ts';
import { FARM_PATH } from './protocol.ts';

const MAX_RETRY_MS = 2000;

/** How long a connection may carry nothing. The server syncs a large result before it answers. */
const IDLE_TIMEOUT_MS = 120_000;

/** The server knows no such ticket or file: the job has ended, or another worker has the piece. */
export class Gone extends Error {}

export interface Call {
  method: 'GET' | 'POST' | 'PUT';
  /** Below the farm's path. */
  path: string;
  json?: object;
  /** The path of a file to send. */
  file?: string;
  signal: AbortSignal;
}

/** A worker's line to its server. Bodies stream both ways, which `fetch` does not do for requests on Node 20. */
export class FarmClient {
  private readonly base: string;
  private readonly headers: Record<string, string>;
  private readonly log: Logger;

  constructor(server: string, token: string | undefined, log: Logger) {
    if (!/^https?:\/\//.test(server) || !URL.canParse(server))
      throw requestError('bad-server-url', 'The server URL must look like http://host:8080.');
    this.base = new URL(server).href.replace(/\/$/, '') + FARM_PATH;
    this.headers = token ? { authorization: `Bearer ${token}` } : {};
    this.log = log;
  }

  /** The answer's JSON, if it has any. */
  json<Answer>(call: Call): Promise<Answer> {
    return this.insist(call, async (response) => JSON.parse((await text(response)) || 'null'));
  }

  /** Calls until `read` succeeds, through any outage. Throws `Gone`, a `FaultlineError` or the signal's reason. */
  async insist<Answer>(call: Call, read: (response: IncomingMessage) => Promise<Answer>): Promise<Answer> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await read(await this.send(call));
      } catch (error) {
        call.signal.throwIfAborted();
        if (error instanceof Gone || error instanceof FaultlineError) throw error;
        const { code, message } = error as NodeJS.ErrnoException;
        if (attempt === 1) this.log.warn({ cause: message || code }, 'the server cannot be reached');
        await sleep(Math.min(50 * 2 ** attempt, MAX_RETRY_MS), undefined, { signal: call.signal });
      }
    }
  }

  private async send({ method, path, json, file, signal }: Call): Promise<IncomingMessage> {
    const type = file ? 'application/octet-stream' : json && 'application/json';
    const headers = type ? { ...this.headers, 'content-type': type } : this.headers;
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const open = this.base.startsWith('https') ? httpsRequest : httpRequest;
      const request = open(this.base + path, { method, headers, signal, timeout: IDLE_TIMEOUT_MS }, resolve);
      request
        .on('error', reject)
        .on('timeout', () => request.destroy(new Error('The server does not answer.')));
      if (file) pipeline(createReadStream(file), request, (error) => error && reject(error));
      else request.end(json && JSON.stringify(json));
    });
    const status = response.statusCode as number;
    if (status < 300) return response;
    const detail = `The server answered ${status}: ${(await text(response)).slice(0, 500)}`;
    if (status === 404) throw new Gone(detail);
    if (status >= 500 || [408, 409, 429].includes(status)) throw new Error(detail);
    throw new FaultlineError({ kind: 'failure', code: 'refused', detail });
  }
}

import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pino } from 'pino';
import { describe, onTestFinished } from 'vitest';
import { keeps } from '../../src/analysis/grading/options.ts';
import { openService } from '../../src/jobs/service.ts';
import { Child, FAULTLINE, freePort, redisCommand, until } from '../support/processes.ts';

export const ALL = { offset: 0, limit: 1000 };

/** The fields of a job that runs until it is stopped. */
export const ENDLESS = { patterns: { random: { count: 2 ** 30 } }, detail: 'counts' };

export const random = (count, seed = 1) => ({ random: { count, seed } });

/** A result without what may differ from run to run. */
export const exact = ({ timing, ...result }) => result;

export const describeRedis = describe.skipIf(spawnSync('redis-server', ['--version']).error);

/** It is removed after the test, once all that the test opened later has been closed. */
export function temporaryDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'faultline-test-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** A service in this process, with short cuts. */
export async function newService(settings = {}) {
  const dataDir = settings.dataDir ?? temporaryDirectory();
  const service = await openService({ threads: 2, ...settings, dataDir }, pino({ level: 'silent' }));
  onTestFinished(() => service.close());
  const { uploads, jobs } = service;
  const add = async (kind, content, options) =>
    uploads.add(kind, await uploads.stage(Readable.from([content])), options);
  const submit = async (request) => (await jobs.submit(request)).job.id;
  return {
    service,
    uploads,
    jobs,
    dataDir,
    add,
    submit,
    upload: async (...args) => (await add(...args)).upload.id,
    run: async (request) => jobs.wait(await submit(request), 90),
  };
}

/** A process that ends with the test. */
export function launch(command, env) {
  const child = new Child(command, env);
  onTestFinished(async () => void (await child.stop()));
  return child;
}

export async function startRedis(port = undefined) {
  port ??= await freePort();
  const child = launch(redisCommand(port));
  await child.says(/Ready to accept/);
  return { child, port, url: `redis://127.0.0.1:${port}` };
}

/** `faultline serve` in a process of its own, which can be killed and started again on the same directory. */
export class Server {
  dataDir = temporaryDirectory();
  port = '0';

  constructor(flags = [], { wrapper = [], token = '' } = {}) {
    Object.assign(this, { flags, wrapper, token });
  }

  command() {
    return [
      ...this.wrapper,
      ...FAULTLINE,
      'serve',
      '--threads',
      '2',
      '--port',
      this.port,
      '--data-dir',
      this.dataDir,
      ...this.flags,
    ];
  }

  async start() {
    this.child = launch(this.command(), { FAULTLINE_TOKENS: this.token });
    [, this.url, this.port] = await this.child.says(/listening on (http:\S+:(\d+))/);
    return this;
  }

  /** SIGKILL, and a new process. */
  async crash() {
    await this.child.stop();
    await this.start();
  }

  fetch(path, body = undefined) {
    const headers = { connection: 'close', ...(this.token && { authorization: `Bearer ${this.token}` }) };
    return fetch(this.url + path, { method: body === undefined ? 'GET' : 'POST', body, headers });
  }

  async json(path, body = undefined) {
    const response = await this.fetch(path, body);
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  }

  async upload(collection, content) {
    return (await this.json(`/v1/${collection}`, content)).id;
  }

  async submit(request) {
    return (await this.json('/v1/jobs', JSON.stringify(request))).id;
  }

  job(id, wait = 0) {
    return this.json(`/v1/jobs/${id}?wait=${wait}`);
  }

  /** Waits until the job is past `progress`. */
  reaches(id, progress = 0) {
    return until(async () => (await this.job(id)).progress > progress);
  }

  /** All that a job found, once it has ended: its result, and hashes of its fault rows, table and dictionary. */
  async bits(id) {
    const { state, error, request, result } = await this.job(id, 90);
    if (state !== 'succeeded') return { state, error };
    const downloads = ['faults?format=ndjson'];
    if (keeps(request.detail, 'table')) downloads.push('table?format=binary');
    if (keeps(request.detail, 'responses')) downloads.push('dictionary?limit=20');
    const digests = await Promise.all(downloads.map((download) => this.digest(`/v1/jobs/${id}/${download}`)));
    return { result: exact(result), digests };
  }

  async digest(path) {
    const response = await this.fetch(path);
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    const hash = createHash('sha256');
    for await (const chunk of response.body) hash.update(chunk);
    return hash.digest('hex');
  }
}

/** The bits of each request, from a server that is left in peace. */
export async function undisturbed(netlistText, requests) {
  const server = await new Server().start();
  const netlist = await server.upload('netlists', netlistText);
  const bits = [];
  for (const request of requests) bits.push(await server.bits(await server.submit({ netlist, ...request })));
  await server.child.stop();
  if (bits.some(({ result }) => !result)) throw new Error(`A job failed: ${JSON.stringify(bits)}`);
  return bits;
}

import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { pino } from 'pino';
import { expect } from 'vitest';
import { DEFAULTS } from '../../src/cli/settings.ts';
import { buildApp } from '../../src/http/app.ts';
import { openService } from '../../src/jobs/service.ts';

export const ALU = readFileSync('examples/alu4.bench', 'utf8');
export const ALU_PATTERNS = readFileSync('examples/alu4.patterns', 'utf8');

/** A request that keeps a server busy for minutes. */
export const endless = (netlist) => ({ netlist, patterns: { random: { count: 2 ** 30 } }, detail: 'counts' });

/** A multipart form. A value in an array of its own is a file. */
export function formOf(fields) {
  const form = new FormData();
  for (const [name, value] of Array.isArray(fields) ? fields : Object.entries(fields)) {
    if (Array.isArray(value)) form.append(name, new Blob(value), `${name}.txt`);
    else form.append(name, String(value));
  }
  return form;
}

/** A real server on a free port of loopback. `call` holds each of its answers to the specification. */
export async function startServer(overrides = {}) {
  const dataDir = mkdtempSync(join(tmpdir(), 'faultline-http-'));
  const settings = { ...DEFAULTS, dataDir, threads: 2, drainSeconds: 0, ...overrides };
  const logged = [];
  const log = pino({ level: 'debug' }, { write: (line) => logged.push(JSON.parse(line)) });
  const service = await openService(settings, log);
  const app = await buildApp({ service, limits: settings, access: settings, log });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  const conform = conformance(app.swagger());

  async function call(method, path, body?, headers = {}) {
    const token = settings.tokens[0] && { authorization: `Bearer ${settings.tokens[0]}` };
    const content = body?.constructor === Object ? JSON.stringify(body) : body;
    const response = await fetch(url + path, {
      method,
      body: content,
      headers: { ...token, ...headers },
      duplex: 'half',
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const type = response.headers.get('content-type')?.split(';')[0];
    const answer = /[/+]json$/.test(type) ? JSON.parse(bytes) : bytes.toString();
    conform(method, path, response.status, type, answer);
    return { status: response.status, headers: response.headers, type, body: answer, bytes };
  }

  async function succeed(...args) {
    const { status, body } = await call(...args);
    expect(status, body.detail).toBeLessThan(300);
    return body;
  }

  return {
    url,
    app,
    service,
    dataDir,
    logged,
    call,
    get: (path) => succeed('GET', path),
    upload: async (collection, content) => (await succeed('POST', `/v1/${collection}`, content)).id,
    /** A job that has succeeded. */
    async run(request) {
      const job = await succeed('POST', '/v1/jobs?wait=60', request);
      expect(job.state, job.error?.detail).toBe('succeeded');
      return job;
    },
    async close() {
      await service.drain();
      app.server.closeAllConnections();
      await app.close();
      await service.close();
      rmSync(dataDir, { recursive: true });
    },
  };
}

/** Checks values against the schemas of a specification. */
export function schemaChecker({ components }) {
  const ajv = new Ajv({ strict: false, validateFormats: false });
  const compiled = new Map();
  return (schema, value) => {
    if (!compiled.has(schema)) compiled.set(schema, ajv.compile({ ...schema, components }));
    const validate = compiled.get(schema);
    expect(validate(value), JSON.stringify(validate.errors)).toBe(true);
  };
}

function conformance(specification) {
  const check = schemaChecker(specification);
  const routes = Object.entries(specification.paths).map(([path, item]) => [
    new RegExp(`^${path.replace('{id}', '[^/]+')}(\\?|$)`),
    item,
  ]);
  return (method, path, status, type, body) => {
    const operation = routes.find(([pattern]) => pattern.test(path))?.[1][method.toLowerCase()];
    if (!operation) return;
    expect(Object.keys(operation.responses), `${method} ${path}: ${body.detail}`).toContain(String(status));
    if (!type) return;
    const { content } = operation.responses[status];
    expect(Object.keys(content)).toContain(type);
    check(content[type].schema, body);
  };
}

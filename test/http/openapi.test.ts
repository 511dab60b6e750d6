import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generateApi } from 'swagger-typescript-api';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { ALU, ALU_PATTERNS, schemaChecker, startServer } from '../support/server.ts';

const committed = JSON.parse(readFileSync('openapi/openapi.json', 'utf8'));
const operations = Object.entries(committed.paths).flatMap(([path, item]) =>
  Object.entries(item).map(([method, operation]) => [`${method} ${path}`, operation]),
);

const api = await startServer({ tokens: ['secret'] });
afterAll(() => api.close());

it('is committed as the server gives it; if not, run `npm run openapi`', async () => {
  expect(committed).toEqual(await api.get('/openapi.json'));
  expect(committed.openapi).toBe('3.1.0');
  expect(new Set(operations.map(([, { operationId }]) => operationId)).size).toBe(operations.length);
});

const check = schemaChecker(committed);

it.each(operations)('documents %s with a summary, true examples and its errors', (name, operation) => {
  const { operationId, summary, tags, requestBody, responses } = operation;
  expect([operationId, summary]).toEqual([
    expect.stringMatching(/^[a-z]\w+$/),
    expect.stringMatching(/^[A-Z].{9}/),
  ]);
  expect(committed.tags.map((tag) => tag.name)).toContain(tags[0]);

  const errors = Object.keys(responses).filter((status) => status >= 400);
  expect(errors).toEqual(
    expect.arrayContaining(name.includes('/v1/') ? ['400', '401', '403', '429'] : ['403']),
  );
  if (name.includes('{id}')) expect(errors).toContain('404');
  for (const status of errors)
    expect(responses[status].content['application/problem+json'].example.status).toBe(Number(status));

  for (const [status, { description, content }] of Object.entries(responses)) {
    expect(description).toMatch(/\.$/);
    if (status === '204') continue;
    for (const { schema, example } of Object.values(content)) check(schema, example);
  }
  if (!requestBody) return;
  const examples = Object.values(requestBody.content).filter(({ example }) => example);
  expect(examples).not.toEqual([]);
  for (const { schema, example } of examples) check(schema, example);
});

it('yields a client, by swagger-typescript-api, that drives the server', async () => {
  const output = mkdtempSync(join(tmpdir(), 'faultline-client-'));
  onTestFinished(() => rmSync(output, { recursive: true }));
  await generateApi({
    spec: structuredClone(committed),
    output,
    fileName: 'client.ts',
    silent: true,
  });
  const { Api } = await import(join(output, 'client.ts'));
  const { v1, healthz } = new Api({
    baseUrl: api.url,
    securityWorker: () => ({ headers: { authorization: 'Bearer secret' } }),
  });
  const file = (text) => new File([text], 'file');

  expect((await healthz.getHealth()).data.status).toBe('ok');
  const netlist = (await v1.uploadNetlist({ file: file(ALU) }, { name: 'alu' })).data;
  const patterns = (await v1.uploadPatternSet({ file: file(ALU_PATTERNS) })).data;
  const submitted = (await v1.submitJob({ netlist: netlist.id, patterns: patterns.id, detail: 'table' }))
    .data;
  const { id, result } = (await v1.getJob(submitted.id, { wait: 60 })).data;
  expect(result.faults.total).toBe(netlist.faults.pins);
  expect((await v1.listFaults(id, { status: ['undetected', 'untestable'] })).data.total).toBe(
    result.faults.total - result.faults.detected,
  );
  expect((await v1.getTable(id, { by: 'pattern' })).data.total).toBe(patterns.count);

  const other = (await v1.simulate({ netlist: file(ALU), exhaustive: true, labels: { by: 'client' } })).data;
  expect((await v1.compareJobs(other.id, { baseline: id })).data.summary.found).toBe(
    other.result.faults.detected - result.faults.detected,
  );
  expect((await v1.listJobs({ label: ['by=client'] })).data.items).toEqual([other]);
  await v1.deleteJob(id);
  await expect(v1.getJob(id)).rejects.toMatchObject({ status: 404, error: { code: 'not-found' } });
});

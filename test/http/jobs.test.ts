import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { ALU, ALU_PATTERNS, endless, formOf, startServer } from '../support/server.ts';

const patterns = { random: { count: 100 } };
const api = await startServer();
const netlist = await api.upload('netlists', ALU);
afterAll(() => api.close());

describe('a job', () => {
  it('is accepted at once, and can be waited for', async () => {
    const { status, headers, body } = await api.call('POST', '/v1/jobs', { netlist, patterns });
    expect([status, headers.get('location')]).toEqual([202, `/v1/jobs/${body.id}`]);
    expect(await api.get(`/v1/jobs/${body.id}?wait=60`)).toMatchObject({
      state: 'succeeded',
      progress: 1,
      result: { patterns: 100 },
    });
    expect((await api.call('DELETE', `/v1/jobs/${body.id}`)).status).toBe(204);
    expect((await api.call('GET', `/v1/jobs/${body.id}`)).status).toBe(404);
  });

  it('outlasts a wait, has no result yet, sends its progress, and is cancelled', async () => {
    const { status, body: job } = await api.call('POST', '/v1/jobs?wait=0.05', endless(netlist));
    expect(status).toBe(202);
    expect((await api.call('GET', `/v1/jobs/${job.id}/faults`)).status).toBe(409);

    const response = await fetch(`${api.url}/v1/jobs/${job.id}/events`);
    expect(response.headers.get('content-type')).toBe('text/event-stream');
    let received = '';
    let cancelled = null;
    for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
      received += chunk;
      // Many clients send a content type with no body.
      if (/"progress":0\.\d/.test(received))
        cancelled ??= api.call('POST', `/v1/jobs/${job.id}/cancel`, '', {
          'content-type': 'application/json',
        });
    }
    expect((await cancelled).body.state).toBe('cancelled');
    const events = [...received.matchAll(/^event: (.*)\ndata: (.*)\n\n/gm)].map(
      ([, name, data]) => `${name} ${JSON.parse(data).state}`,
    );
    expect(events.slice(-2)).toEqual(['progress running', 'end cancelled']);
    expect((await api.call('GET', '/v1/jobs/none/events')).status).toBe(404);
  });

  it('is submitted once for each Idempotency-Key', async () => {
    const submit = (request) =>
      api.call('POST', '/v1/jobs?wait=60', request, { 'idempotency-key': 'night-7' });
    const [first, second] = [await submit({ netlist, patterns }), await submit({ patterns, netlist })];
    expect(second.body).toEqual(first.body);
    expect([first, second].map(({ headers }) => headers.get('idempotent-replayed'))).toEqual([null, 'true']);
    expect((await submit({ netlist, patterns, detail: 'counts' })).status).toBe(422);
  });

  it('is found by state and label, in pages or all at once', async () => {
    const labels = (k) => ({ suite: 'a=b', parity: String(k % 2) });
    const jobs = await Promise.all(
      Array.from({ length: 210 }, (_, k) =>
        api.service.jobs.submit({ netlist, patterns, labels: labels(k) }),
      ),
    );
    for (const { job } of jobs) await api.service.jobs.wait(job.id, 60);
    const page = await api.get('/v1/jobs?label=suite%3Da%3Db');
    expect([page.total, page.offset, page.items.length]).toEqual([210, 0, 100]);
    const lines = (await api.get('/v1/jobs?label=suite=a=b&format=ndjson'))
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines.map(({ id }) => id).sort()).toEqual(jobs.map(({ job }) => job.id).sort());
    expect((await api.get('/v1/jobs?label=suite=a=b&offset=3&limit=205')).items).toEqual(lines.slice(3, 208));
    expect(
      await api.get('/v1/jobs?label=suite=a=b&label=parity=1&state=succeeded&state=failed&limit=0'),
    ).toEqual({ total: 105, offset: 0, items: [] });
    expect((await api.get('/v1/jobs?label=suite=a=b&state=queued')).total).toBe(0);
  });

  it('is told to come back when the queue is full or the server drains', async () => {
    const small = await startServer({ maxQueuedJobs: 1, threads: 1 });
    onTestFinished(() => small.close());
    const request = endless(await small.upload('netlists', ALU));
    let answer = await small.call('POST', '/v1/jobs', request);
    while (answer.status === 202) answer = await small.call('POST', '/v1/jobs', request);
    expect([answer.status, answer.body.code, answer.headers.get('retry-after')]).toEqual([
      429,
      'queue-full',
      '5',
    ]);

    expect((await small.call('GET', '/readyz')).status).toBe(200);
    await small.service.drain();
    expect((await small.call('POST', '/v1/jobs', request)).body).toMatchObject({
      status: 503,
      code: 'draining',
    });
    expect([
      (await small.call('GET', '/readyz')).status,
      (await small.call('GET', '/healthz')).status,
    ]).toEqual([503, 200]);
  });
});

describe('a bad request', () => {
  it.each([
    [{ detial: 'table' }, 'unknown-field', /no field "detial". Use one of .*detail/],
    [
      { patterns: { random: { count: 5, sed: 1 } } },
      'unknown-field',
      /"patterns.random.sed". Use one of count, seed/,
    ],
    [{ patterns: { random: { count: 5 }, seed: 1 } }, 'bad-value', /"patterns" must be/],
    [{ patterns: { random: { count: '5' } } }, 'bad-value', /"patterns.random.count" must be an integer/],
    [{ patterns: { random: {} } }, 'missing-field', /"patterns.random.count"/],
    [{ patterns: 7 }, 'bad-value', /"patterns" must be a string or {"random": …} or/],
    [{ patterns: undefined }, 'missing-field', /"patterns"/],
    [{ detail: 'all' }, 'bad-value', /one of coverage, counts, table, responses/],
    [{ kind: 'constructor' }, 'bad-value', /"kind" must be one of simulate/],
    [{ labels: { 'a=b': 'c' } }, 'bad-value', /the name "a=b"/],
  ])('with %j names the field', async (fields, code, detail) => {
    const { body } = await api.call('POST', '/v1/jobs', { netlist, patterns, ...fields });
    expect(body).toMatchObject({ status: 400, code, detail: expect.stringMatching(detail) });
  });

  it.each([
    ['POST', '/v1/jobs', '{"netlist":', 400, 'bad-json'],
    ['POST', '/v1/jobs', undefined, 400, 'bad-value'],
    ['POST', '/v1/jobs', 'null', 400, 'bad-value'],
    ['POST', '/v1/jobs', '['.repeat(1e5) + ']'.repeat(1e5), 400, 'bad-value'],
    ['POST', '/v1/jobs', ' '.repeat(5e6), 413, 'body-too-large'],
    ['POST', '/v1/jobs', { netlist: 'none', patterns }, 404, 'not-found'],
    ['GET', '/v1/jobs?limit=many', undefined, 400, 'bad-value'],
    ['GET', '/v1/jobs?limit=Infinity', undefined, 400, 'bad-value'],
    ['GET', '/v1/jobs?page=2', undefined, 400, 'unknown-field'],
    ['GET', '/v1/jobs/%zz', undefined, 400, 'bad-url'],
    ['GET', '/v1/jobs/..%2F..%2Fjobs.db', undefined, 404, 'not-found'],
    ['GET', `/v1/jobs/${'a'.repeat(500)}`, undefined, 404, 'not-found'],
    ['GET', '/v2/jobs', undefined, 404, 'no-such-route'],
    ['PUT', '/v1/jobs', 'no JSON', 404, 'no-such-route'],
  ])('(%#) is a problem', async (method, path, body, status, code) => {
    expect(await api.call(method, path, body)).toMatchObject({
      status,
      type: 'application/problem+json',
      body: { status, code },
    });
  });

  it('that is not HTTP is a problem too', async () => {
    const socket = connect(new URL(api.url).port, '127.0.0.1');
    socket.write('hello\r\n\r\n');
    expect(await text(socket)).toMatch(/^HTTP\/1.1 400 .*problem\+json.*"code":"bad-request"/s);
  });
});

describe('a simulation', () => {
  const simulate = (fields, query = '') => api.call('POST', `/v1/simulations${query}`, formOf(fields));

  it('waits, and gives what the three calls give', async () => {
    const { status, body } = await simulate({ detail: 'counts', patterns: [ALU_PATTERNS], netlist: [ALU] });
    const job = await api.run({
      netlist,
      patterns: await api.upload('patterns', ALU_PATTERNS),
      detail: 'counts',
    });
    expect(status).toBe(200);
    expect(body.request).toEqual(job.request);
    expect({ ...body.result, timing: 0 }).toEqual({ ...job.result, timing: 0 });
    expect((await simulate({ netlist, random: 5 }, '?wait=0')).status).toBe(202);
  });

  it.each([
    [{ random: 9, seed: 0 }, { patterns: { random: { count: 9, seed: 0 } } }],
    [{ patterns: '{"random": {"count": 9, "seed": 2}}' }, { patterns: { random: { count: 9, seed: 2 } } }],
    [
      { exhaustive: true, hold: '{"op0": 1}', nDetect: 2 },
      { patterns: { exhaustive: {} }, hold: { op0: 1 }, nDetect: 2 },
    ],
    [
      { random: 9, ignoreOutputs: '["y0", "y1"]', labels: '{"a": "b"}' },
      { ignoreOutputs: ['y0', 'y1'], labels: { a: 'b' } },
    ],
    [
      { random: 9, ignoreOutputs: 'y0', faultList: 'collapsed' },
      { ignoreOutputs: ['y0'], faultList: 'collapsed' },
    ],
    [{ random: 9, patterns: '', library: '', detail: '', exhaustive: false }, { detail: 'coverage' }],
  ])('reads the fields %j', async (fields, request) => {
    expect((await simulate({ netlist: [ALU], ...fields })).body).toMatchObject({
      state: 'succeeded',
      request,
    });
  });

  it('takes files that come as text, and a fault list', async () => {
    const { body } = await simulate({
      netlist: ALU,
      patterns: ALU_PATTERNS,
      faultList: ['site,type\ny0/O,sa0\n'],
    });
    expect(body.result).toMatchObject({ patterns: 11, faults: { total: 1, detected: 1 } });
  });

  it.each([
    [{ random: 5 }, { code: 'missing-field' }],
    [{ netlist: [ALU] }, { code: 'missing-field' }],
    [{ netlist: [ALU], random: 5, patterns: [ALU_PATTERNS] }, { code: 'conflicting-options' }],
    [{ netlist: [ALU], patterns: [ALU_PATTERNS], seed: 1 }, { code: 'conflicting-options' }],
    [{ netlist: [ALU], random: 5, detial: 'table' }, { code: 'unknown-field' }],
    [{ netlist: [ALU], random: 5, vectors: ['01'] }, { code: 'unknown-field' }],
    [{ netlist: [ALU], random: 5, hold: 'op0=1' }, { code: 'bad-json' }],
    [
      { netlist: 'alu4.bench', random: 5 },
      { code: 'bad-form', detail: expect.stringContaining('netlist=@') },
    ],
    [
      { netlist: [ALU], patterns: ['0101\n01\n'] },
      { status: 422, file: 'patterns', line: 2 },
    ],
    [{ netlist: [ALU], patterns: ['0101\n'] }, { status: 422 }],
    [
      { netlist: [''], random: 5 },
      { status: 422, file: 'netlist', code: 'empty-file' },
    ],
  ])('(%#) is refused', async (fields, problem) => {
    expect((await simulate(fields)).body).toMatchObject(problem);
  });
});

it('logs each request with its id and its job, and counts it', async () => {
  const { headers, body } = await api.call(
    'POST',
    '/v1/jobs?wait=60',
    { netlist, patterns },
    { 'x-request-id': 'trace-1' },
  );
  expect(headers.get('x-request-id')).toBe('trace-1');
  await vi.waitFor(() =>
    expect(api.logged).toContainEqual(
      expect.objectContaining({ reqId: 'trace-1', jobId: body.id, status: 200 }),
    ),
  );
  const metrics = await api.get('/metrics');
  expect(metrics).toMatch(/^faultline_jobs{state="succeeded"} [1-9]/m);
  expect(metrics).toMatch(/^faultline_jobs_ended_total{kind="simulate",state="succeeded"} [1-9]/m);
  expect(metrics).toMatch(/^faultline_store_bytes [1-9]/m);
  expect(metrics).toContain(
    'faultline_http_request_duration_seconds_count{method="POST",route="/v1/jobs",status="200"}',
  );
  expect(metrics).not.toContain(body.id);
});

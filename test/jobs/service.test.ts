import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import Value from 'typebox/value';
import { describe, expect, onTestFinished, test } from 'vitest';
import { JOB_SCHEMAS } from '../../src/jobs/kinds/schemas.ts';
import { benchText } from '../support/bench-text.ts';
import { until } from '../support/processes.ts';
import { ALL, ENDLESS, exact, newService, random } from './support.ts';

const AND = 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n';
const CIRCUIT = benchText(1, 400);
const refusal = (code, kind = expect.any(String)) => ({ code, kind });

describe('an upload', () => {
  test('has an id from its content and options, gzip or not, and is read once', async () => {
    const { add, uploads, dataDir } = await newService();
    const added = await Promise.all([
      add('netlist', AND),
      add('netlist', gzipSync(AND)),
      add('netlist', AND, { blackBox: false, libraries: [] }),
    ]);
    expect(added.filter(({ created }) => created)).toHaveLength(1);
    expect(new Set(added.map(({ upload }) => upload.id)).size).toBe(1);
    expect(added[0].upload).toMatchObject({
      format: 'bench',
      bytes: AND.length,
      counts: { gates: 1 },
      faults: { pins: 12, collapsed: 4 },
    });
    const named = await add('netlist', AND, { name: 'gate' });
    expect(uploads.list('netlist', ALL).items).toEqual([named.upload, added[0].upload]);
    expect(() => uploads.get('patterns', named.upload.id)).toThrow(/no pattern set/);
    expect(readdirSync(join(dataDir, 'tmp'))).toEqual([]);
  });

  test('that is bad, too large or cut off leaves nothing behind', async () => {
    const { add, uploads, service, dataDir } = await newService({ maxUploadBytes: 20_000, maxGates: 100 });
    await expect(add('netlist', `${AND}z = FOO(a)`)).rejects.toMatchObject({ kind: 'input', line: 5 });
    await expect(add('netlist', '')).rejects.toMatchObject(refusal('empty-file'));
    await expect(add('netlist', CIRCUIT)).rejects.toMatchObject({ kind: 'limit' });
    await expect(add('netlist', AND, { libraries: ['none'] })).rejects.toMatchObject({ kind: 'missing' });
    await expect(add('patterns', '0'.repeat(20_001))).rejects.toMatchObject(
      refusal('file-too-large', 'limit'),
    );
    await expect(add('patterns', gzipSync(Buffer.alloc(1e7)))).rejects.toThrow(/unpacks to more than 20,000/);
    await expect(add('netlist', gzipSync(AND).subarray(0, 30))).rejects.toMatchObject(
      refusal('bad-gzip', 'input'),
    );
    for (const start of [AND, gzipSync(AND).subarray(0, 30)]) {
      const cutOff = async function* () {
        yield start;
        throw new Error('connection lost');
      };
      await expect(uploads.stage(Readable.from(cutOff()))).rejects.toThrow('connection lost');
    }
    expect([service.statistics().storeBytes, readdirSync(join(dataDir, 'tmp'))]).toEqual([0, []]);
  });

  test('is kept while a netlist or a job needs it', async () => {
    const { upload, uploads, jobs, run, service } = await newService({ cacheBytes: 1 });
    const library = await upload('library', 'module inv(y, a); output y; input a; not (y, a); endmodule');
    const netlist = await upload(
      'netlist',
      'module top(a, y); input a; output y; inv u(.a(a), .y(y)); endmodule',
      { libraries: [library] },
    );
    const job = await run({ netlist, patterns: { exhaustive: {} } });
    expect(job.result.faults).toMatchObject({ total: 8, detected: 8 });
    await expect(uploads.delete('library', library)).rejects.toThrow(`The netlist ${netlist} still needs`);
    await expect(uploads.delete('netlist', netlist)).rejects.toMatchObject(refusal('in-use', 'conflict'));
    await jobs.delete(job.id);
    await uploads.delete('netlist', netlist);
    await uploads.delete('library', library);
    expect(service.statistics().storeBytes).toBe(0);
  });

  test('stays compiled only within the cache budget', async () => {
    const { upload, run, service } = await newService({ cacheBytes: 400_000 });
    const netlists = [];
    for (let seed = 0; seed < 12; seed++) netlists.push(await upload('netlist', benchText(seed, 400)));
    expect(service.statistics().cacheBytes).toBeGreaterThan(0);
    expect(service.statistics().cacheBytes).toBeLessThanOrEqual(200_000);
    expect((await run({ netlist: netlists[0], patterns: random(10) })).state).toBe('succeeded');
  });
});

describe('a job', () => {
  test('grades, goes on from an earlier one, and fits its schemas', async () => {
    const { upload, run } = await newService();
    const netlist = await upload('netlist', AND);
    const first = await run({ netlist, patterns: await upload('patterns', '11\n'), faultList: 'collapsed' });
    expect(first).toMatchObject({
      kind: 'simulate',
      state: 'succeeded',
      progress: 1,
      request: { detail: 'coverage', mode: 'scan' },
    });
    expect(first.result.faults).toMatchObject({ list: 'collapsed', total: 4, detected: 1, coverage: 25 });

    const patterns = await upload('patterns', '01\n');
    const second = await run({ netlist, patterns, after: first.id, detail: 'table' });
    expect(second.result.faults).toMatchObject({ list: 'collapsed', detected: 3 });
    const third = await run({
      netlist,
      patterns: { exhaustive: {} },
      hold: { b: 0 },
      after: second.id,
      nDetect: 2,
    });
    expect(third.result.faults.coverage).toBe(100);
    await expect(run({ netlist, patterns, after: first.id, faultList: 'pins' })).rejects.toMatchObject({
      kind: 'input',
    });
    await expect(
      run({ netlist: await upload('netlist', CIRCUIT), patterns: random(1), after: first.id }),
    ).rejects.toMatchObject({ kind: 'input' });

    const listed = await run({
      netlist,
      patterns,
      faultList: await upload('fault-list', 'site,type\ny/PO,sa1\ny/PO,sa0\n'),
    });
    expect(listed.result.faults).toMatchObject({ total: 2, detected: 1 });
    expect((await run({ netlist, patterns, ignoreOutputs: ['y'] })).result.faults.detected).toBe(0);
    for (const { request, result } of [first, second, third, listed]) {
      expect([...Value.Errors(JOB_SCHEMAS.simulate.request, request)]).toEqual([]);
      expect([...Value.Errors(JOB_SCHEMAS.simulate.result, result)]).toEqual([]);
    }
  });

  test('that cannot work is refused, and not queued', async () => {
    const { upload, submit, jobs } = await newService({ maxPatterns: 1e6, maxResultBytes: 1e6 });
    const netlist = await upload('netlist', CIRCUIT);
    const refuses = (fields, error) =>
      expect(submit({ netlist, patterns: random(8), ...fields })).rejects.toMatchObject(error);
    await refuses({ netlist: '__proto__' }, { kind: 'missing' });
    await refuses({ patterns: netlist }, { kind: 'missing' });
    await refuses({ faultList: 'constructor' }, { kind: 'missing' });
    await refuses({ after: 'none' }, { kind: 'missing' });
    await refuses({ patterns: await upload('patterns', '01\n') }, { kind: 'input', line: 1 });
    await refuses(
      { faultList: await upload('fault-list', 'site,type\nnone/O,sa0\n') },
      { kind: 'input', line: 2 },
    );
    await refuses({ patterns: random(1e6 + 1) }, refusal('too-many-patterns', 'limit'));
    await refuses({ patterns: random(1e5), detail: 'table' }, refusal('result-too-large', 'limit'));
    await refuses({ segmentLength: 10 }, refusal('conflicting-options', 'request'));
    expect(jobs.list({}, ALL).total).toBe(0);
  });

  test('past the memory limit is refused', async () => {
    const { upload, submit } = await newService({ maxMemoryBytes: 1000 });
    const request = { netlist: await upload('netlist', CIRCUIT), patterns: random(8) };
    await expect(submit(request)).rejects.toMatchObject(refusal('job-too-large', 'limit'));
  });

  test('is made once for an idempotency key, however the repeats overlap', async () => {
    const { upload, jobs } = await newService();
    const netlist = await upload('netlist', AND);
    const send = (request) => jobs.submit(request, { idempotencyKey: 'key' });
    const answers = await Promise.all([1, 2, 3].map(() => send({ netlist, patterns: random(4) })));
    answers.push(await send({ patterns: random(4), netlist }));
    expect(answers.filter(({ created }) => created)).toHaveLength(1);
    expect(jobs.list({}, ALL).total).toBe(1);
    await expect(send({ netlist, patterns: random(5) })).rejects.toMatchObject(
      refusal('idempotency-key-reused'),
    );
  });
});

describe('the queue', () => {
  test('runs small jobs beside a large one, and large ones by priority', async () => {
    const { upload, submit, run, jobs } = await newService({ largeJobWork: 1e6, maxQueuedJobs: 3 });
    const netlist = await upload('netlist', CIRCUIT);
    const blocker = await submit({ netlist, ...ENDLESS });
    expect((await run({ netlist, patterns: random(64) })).state).toBe('succeeded');

    const order = [];
    jobs.onEnd(({ priority, state }) => state === 'succeeded' && order.push(priority));
    const ids = [];
    for (const priority of [-1, 5, 0])
      ids.push(await submit({ netlist, patterns: random(20_000), priority }));
    await expect(submit({ netlist, patterns: random(1) })).rejects.toMatchObject(refusal('queue-full'));
    expect(await jobs.wait(ids[0], 0.05)).toMatchObject({ state: 'queued', progress: 0 });
    await expect(submit({ netlist, patterns: random(1), after: blocker })).rejects.toThrow();
    expect((await jobs.cancel(blocker)).state).toBe('cancelled');
    await Promise.all(ids.map((id) => jobs.wait(id, 60)));
    expect(order).toEqual([5, 0, -1]);
  });

  test('reports progress, and ends a watch with the job', async () => {
    const { upload, submit, jobs, dataDir } = await newService();
    const netlist = await upload('netlist', CIRCUIT);
    const id = await submit({ netlist, ...ENDLESS });
    await expect(submit({ netlist, patterns: random(1), after: id })).rejects.toMatchObject(
      refusal('not-ready', 'conflict'),
    );
    const seen = [];
    for await (const { state, progress } of jobs.watch(id)) {
      seen.push({ state, progress });
      if (seen.length === 3) await jobs.cancel(id);
    }
    expect(seen.map(({ state }) => state)).toEqual(['running', 'running', 'running', 'cancelled']);
    expect(seen[2].progress).toBeGreaterThan(seen[1].progress);
    await until(() => readdirSync(join(dataDir, 'tmp')).length === 0);
  });

  test('fails a job past its time limit, and that one alone', async () => {
    const { upload, run } = await newService();
    const netlist = await upload('netlist', CIRCUIT);
    const [late, prompt] = await Promise.all([
      run({ netlist, ...ENDLESS, timeoutSeconds: 0.2 }),
      run({ netlist, patterns: random(64) }),
    ]);
    expect([late.state, late.error.code, prompt.state]).toEqual(['failed', 'time-limit', 'succeeded']);
  });

  test('fails a job whose threads die, and goes on with new ones', async () => {
    const threads = [];
    const note = (thread) => threads.push(thread);
    process.on('worker', note);
    onTestFinished(() => void process.off('worker', note));
    const { upload, submit, run, jobs } = await newService();
    const netlist = await upload('netlist', CIRCUIT);
    const before = await run({ netlist, patterns: random(500) });
    const id = await submit({ netlist, ...ENDLESS });
    await until(() => jobs.get(id).progress > 0);
    await Promise.all(threads.splice(0).map((thread) => thread.terminate()));
    expect((await jobs.wait(id, 60)).error).toMatchObject({ code: 'thread-died' });
    expect(exact((await run({ netlist, patterns: random(500) })).result)).toEqual(exact(before.result));
  });

  test('drains: new jobs are refused, and what is left waits for the next start with no attempt counted', async () => {
    const { upload, submit, jobs, service, dataDir } = await newService({
      drainSeconds: 0.1,
      largeJobWork: 1,
    });
    const netlist = await upload('netlist', CIRCUIT);
    const running = await submit({ netlist, ...ENDLESS });
    const queued = await submit({ netlist, patterns: random(64) });
    const waiting = jobs.wait(queued, 60);
    const drained = service.drain();
    expect(service.unready()).toMatch(/shutting down/);
    await expect(submit({ netlist, patterns: random(64) })).rejects.toMatchObject(refusal('draining'));
    await drained;
    expect([(await waiting).state, jobs.get(running).state]).toEqual(['queued', 'queued']);
    await service.close();

    const next = await newService({ dataDir });
    expect(next.jobs.get(running)).toMatchObject({ state: 'running', attempts: 1 });
    await next.jobs.delete(running);
    expect((await next.jobs.wait(queued, 60)).state).toBe('succeeded');
  });
});

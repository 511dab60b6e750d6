import { Readable } from 'node:stream';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { cutShards } from '../../src/jobs/farm/pieces.ts';
import { queueName } from '../../src/jobs/farm/protocol.ts';
import { JOB_SCHEMAS } from '../../src/jobs/kinds/schemas.ts';
import { sha256 } from '../../src/store/disk.ts';
import { benchText } from '../support/bench-text.ts';
import { FAULTLINE, until } from '../support/processes.ts';
import {
  describeRedis,
  ENDLESS,
  launch,
  newService,
  random,
  Server,
  startRedis,
  temporaryDirectory,
  undisturbed,
} from './support.ts';

const CIRCUIT = benchText(3, 1000, 20);
const TOKEN = 'a-token-for-this-test';

describe('shards', () => {
  const settings = { largeJobWork: 100, maxMemoryBytes: 4000 };
  const estimate = { patterns: 10_000, work: 350, shards: { alignment: 128, bytes: 10 } };

  test('cover the patterns, on aligned borders', () => {
    expect(cutShards(estimate, settings)).toEqual([
      { first: 0, count: 3328 },
      { first: 3328, count: 3328 },
      { first: 6656, count: 3344 },
    ]);
  });

  test('are not cut from a job that is small, indivisible, or too large to merge', () => {
    for (const change of [
      { work: 199 },
      { patterns: 4095 },
      { shards: undefined },
      { shards: { alignment: 128, bytes: 501 } },
    ])
      expect(cutShards({ ...estimate, ...change }, settings)).toEqual([]);
  });
});

describeRedis('the coordinator', () => {
  /** The test itself plays the workers. */
  async function coordinate(settings) {
    const redis = await startRedis();
    const made = await newService({ redis: redis.url, ...settings });
    const { farm } = made.service;
    const connection = new Redis(redis.url).on('error', () => {});
    onTestFinished(() => connection.disconnect());
    const queue = new Queue(queueName(farm.terms.id, 'large'), { connection }).on('error', () => {});
    const seen = new Set();
    const newTickets = () =>
      until(async () => {
        const tickets = (await queue.getJobs(['prioritized'], 0, -1, true))
          .map(({ id }) => id)
          .filter((id) => !seen.has(id));
        for (const ticket of tickets) seen.add(ticket);
        return tickets.length > 0 && tickets;
      });
    const deliver = async (ticket, carry) => {
      await farm.receive(ticket, 'carry', sha256(carry), Readable.from([Buffer.from(carry)]));
      await farm.end(ticket, { result: {} });
    };
    return { ...made, redis, farm, newTickets, deliver, netlist: await made.upload('netlist', CIRCUIT) };
  }
  const gone = { kind: 'missing' };

  test('counts a shard once, carries only from earlier shards, and keeps ended ones over a restart', async () => {
    const { farm, submit, jobs, netlist, newTickets, deliver, service, dataDir, redis } = await coordinate({
      largeJobWork: 1e6,
    });
    const id = await submit({ netlist, patterns: random(200_000) });
    const tickets = await newTickets();
    expect(jobs.get(id).state).toBe('queued');
    await farm.claim(tickets[1]);
    await expect(farm.claim(tickets[1])).rejects.toMatchObject(gone);
    await expect(
      farm.receive(tickets[1], 'carry', sha256('other'), Readable.from([Buffer.of(1)])),
    ).rejects.toThrow(/damaged/);
    await deliver(tickets[1], 'second');
    await expect(deliver(tickets[1], 'again')).rejects.toMatchObject(gone);
    expect(jobs.get(id)).toMatchObject({ state: 'running', progress: 1 / tickets.length });
    expect((await farm.claim(tickets[0])).shard).toMatchObject({ range: { first: 0 }, carry: undefined });
    expect((await farm.claim(tickets[3])).shard.carry).toBe(sha256('second'));

    await service.close();
    const next = await newService({ dataDir, redis: redis.url, largeJobWork: 1e6 });
    await expect(next.service.farm.end(tickets[0], { result: {} })).rejects.toMatchObject(gone);
    expect(await newTickets()).toHaveLength(tickets.length - 1);
    await next.jobs.cancel(id);
    expect(next.service.statistics().storeBytes).toBe(CIRCUIT.length);
  });

  test("voids a silent worker's ticket, and gives up a job that silences every worker", async () => {
    const { farm, submit, jobs, netlist, newTickets } = await coordinate({
      largeJobWork: 1,
      leaseSeconds: 0.2,
      maxAttempts: 2,
    });
    const id = await submit({ netlist, patterns: random(10) });
    const [first] = await newTickets();
    await farm.claim(first);
    const [second] = await newTickets();
    await expect(farm.end(first, { result: {} })).rejects.toMatchObject(gone);
    await farm.claim(second);
    expect((await jobs.wait(id, 60)).error.code).toBe('too-many-attempts');
  });
});

describeRedis('a farm of real processes', () => {
  async function startFarm(flags) {
    const redis = await startRedis();
    const server = await new Server(['--redis', redis.url, '--lease-seconds', '1.5', ...flags], {
      token: TOKEN,
    }).start();
    const startWorker = (token = TOKEN) =>
      launch([...FAULTLINE, 'worker', '--redis', redis.url, '--server', server.url, '--threads', '2'], {
        FAULTLINE_TOKEN: token,
        FAULTLINE_WORK_DIR: temporaryDirectory(),
        FAULTLINE_LOG_LEVEL: 'debug',
        FAULTLINE_DRAIN_SECONDS: '0',
      });
    return { redis, server, startWorker, netlist: await server.upload('netlists', CIRCUIT) };
  }

  test('gives the bits of a local run for jobs that are cut into shards', async () => {
    const requests = [
      { patterns: random(100) },
      { patterns: random(12_001) },
      { patterns: random(12_001), nDetect: 40 },
      { patterns: random(12_001), faultModel: 'transition', detail: 'counts' },
      { patterns: random(12_001), faultModel: 'transition', launchOnCapture: true },
      { patterns: random(4200), detail: 'responses', faultList: 'collapsed' },
    ];
    const expected = await undisturbed(CIRCUIT, requests);
    const { server, startWorker, netlist } = await startFarm(['--large-job-work', '2e6']);
    const workers = [startWorker(), startWorker()];
    const ids = [];
    for (const request of requests) ids.push(await server.submit({ netlist, ...request }));
    expect(await Promise.all(ids.map((id) => server.bits(id)))).toEqual(expected);
    expect(workers.map(({ output }) => output).join('')).toMatch(
      new RegExp(`${ids.at(-1)}","range":\\{"first":[1-9]`),
    );

    const rest = await server.bits(await server.submit({ netlist, ...requests[1], after: ids[0] }));
    expect(rest.result.faults).toEqual(expected[1].result.faults);

    const stranger = startWorker('another-token');
    expect(await stranger.ended).not.toBe(0);
    expect(stranger.output).toMatch(/401/);
  });

  test('gives the bits of a local run for every other kind of job, and for sequential mode', async () => {
    const circuit = benchText(5, 120, 4);
    const patterns = random(40);
    const fields = {
      'what-if': { observe: ['n60'] },
      simulate: { mode: 'sequential', segmentLength: 8 },
      circular: { patterns: undefined, clocks: 40 },
    };
    const requests = Object.keys(JOB_SCHEMAS).map((kind) => ({ kind, patterns, ...fields[kind] }));
    const expected = await undisturbed(circuit, requests);
    const { server, startWorker } = await startFarm([]);
    startWorker();
    const netlist = await server.upload('netlists', circuit);
    const ids = await Promise.all(requests.map((request) => server.submit({ netlist, ...request })));
    const bits = await Promise.all(ids.map((id) => server.bits(id)));
    expect(bits).toEqual(expected);

    const { patternSet, faults } = bits.find(({ result }) => result.generation).result;
    const regraded = await server.bits(await server.submit({ netlist, patterns: patternSet }));
    expect(regraded.result.faults.detected).toBe(faults.detected);
  });

  test('loses no job with a worker, with Redis or with the server', async () => {
    const requests = [
      { patterns: random(2_000_000), detail: 'counts' },
      { patterns: random(300), detail: 'table' },
    ];
    const expected = await undisturbed(CIRCUIT, requests);
    const { redis, server, startWorker, netlist } = await startFarm(['--large-job-work', '1e8']);
    const ids = [await server.submit({ netlist, ...requests[0] })];

    const first = startWorker();
    await first.says(/piece ended[\s\S]*piece claimed/);
    await first.stop();
    await server.child.says(/worker fell silent/);

    await redis.child.stop();
    await until(async () => (await server.fetch('/readyz')).status === 503);
    ids.push(await server.submit({ netlist, ...requests[1] }));
    const second = startWorker();
    const restarted = await startRedis(redis.port);
    await second.says(/"range":\{[^}]*\},"msg":"piece ended/);
    await restarted.child.stop();
    await startRedis(redis.port);
    await server.reaches(ids[0], 0.5);
    await server.crash();
    expect(await Promise.all(ids.map((id) => server.bits(id)))).toEqual(expected);
  });

  test('stops a cancelled job on its worker, and a stopping worker hands its piece back', async () => {
    const { server, startWorker, netlist } = await startFarm(['--large-job-work', '1e15']);
    const worker = startWorker();
    const cancelled = await server.submit({ netlist, ...ENDLESS });
    await server.reaches(cancelled);
    await server.json(`/v1/jobs/${cancelled}/cancel`, '');
    await worker.says(/piece given up/);

    const handedBack = await server.submit({ netlist, ...ENDLESS });
    await server.reaches(handedBack);
    expect(await worker.stop('SIGTERM')).toBe(0);
    await startWorker().says(/piece claimed/);
    expect(server.child.output).not.toMatch(/fell silent/);
  });
});

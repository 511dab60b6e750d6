/** A real server process, ended without warning. */
import { existsSync, readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { benchText } from '../support/bench-text.ts';
import { until } from '../support/processes.ts';
import { ENDLESS, launch, random, Server, undisturbed } from './support.ts';

const CIRCUIT = benchText(2, 1000);
const LONG = { patterns: random(1_000_000), detail: 'counts' };
const TABLE = { patterns: random(30_000), detail: 'table', faultList: 'collapsed' };
const SMALL = { patterns: random(300), detail: 'table' };

const scratch = ({ dataDir }) => readdirSync(join(dataDir, 'tmp')).map((name) => join(dataDir, 'tmp', name));

test('every acknowledged job survives SIGKILL during upload, simulation and result writing', async () => {
  const [small, long, table] = await undisturbed(CIRCUIT, [SMALL, LONG, TABLE]);
  const server = await new Server().start();
  const netlist = await server.upload('netlists', CIRCUIT);

  const upload = request(`${server.url}/v1/patterns`, { method: 'POST' }).on('error', () => {});
  upload.write('0101\n'.repeat(1000));
  await until(() => scratch(server).length > 0);
  const burst = await Promise.all(Array.from({ length: 6 }, () => server.submit({ netlist, ...SMALL })));
  await server.crash();
  expect((await server.json('/v1/patterns')).total).toBe(0);
  for (const id of burst) expect(await server.bits(id)).toEqual(small);

  const simulating = await server.submit({ netlist, ...LONG });
  await server.reaches(simulating);
  await server.crash();
  expect(await server.bits(simulating)).toEqual(long);
  expect((await server.job(simulating)).attempts).toBe(2);

  // The table is written as it is simulated. The grades follow, and then both are hashed, synced and renamed.
  for (const artifact of ['table', 'grades']) {
    await until(() => scratch(server).length === 0);
    let ended = false;
    const writing = await server.submit({ netlist, ...TABLE });
    server.job(writing, 90).then(
      () => (ended = true),
      () => {},
    );
    await until(() => ended || scratch(server).some((directory) => existsSync(join(directory, artifact))), 1);
    await server.crash();
    expect(await server.bits(writing)).toEqual(table);
  }
  await until(() => scratch(server).length === 0);
});

test('a job that is running whenever the server dies is given up, and takes no other with it', async () => {
  const server = await new Server(['--max-attempts', '2']).start();
  const netlist = await server.upload('netlists', CIRCUIT);
  const culprit = await server.submit({ netlist, ...ENDLESS, threads: 1 });
  const bystander = await server.submit({ netlist, ...ENDLESS, threads: 1 });
  await server.crash();
  expect([(await server.job(culprit)).state, (await server.job(bystander)).state]).toEqual([
    'running',
    'queued',
  ]);
  await server.crash();
  expect(await server.job(culprit)).toMatchObject({
    state: 'failed',
    attempts: 2,
    error: { code: 'too-many-attempts' },
  });
  expect((await server.job(bystander)).state).toBe('running');
});

test('a second server is refused, and SIGTERM lets the running job end', async () => {
  const server = await new Server().start();
  const second = launch(server.command());
  expect(await second.ended).not.toBe(0);
  expect(second.output).toMatch(/Another server is using the data directory/);

  const id = await server.submit({ netlist: await server.upload('netlists', CIRCUIT), ...LONG });
  const waiting = server.job(id, 90);
  await server.reaches(id);
  expect(await server.child.stop('SIGTERM')).toBe(0);
  expect(await waiting).toMatchObject({ state: 'succeeded', attempts: 1 });
});

test.skipIf(process.platform === 'win32')(
  'a file that finds no room fails its own job or upload alone',
  async () => {
    // The limit is in blocks of 512 bytes: no file may pass 4 MB.
    const server = await new Server([], { wrapper: ['sh', '-c', 'ulimit -f 8192; exec "$@"', 'sh'] }).start();
    const netlist = await server.upload('netlists', CIRCUIT);
    const ids = [await server.submit({ netlist, ...TABLE }), await server.submit({ netlist, ...SMALL })];
    expect((await server.job(ids[0], 90)).error).toMatchObject({ code: 'disk-full' });
    expect((await server.job(ids[1], 90)).state).toBe('succeeded');
    expect((await server.fetch('/v1/patterns', '01\n'.repeat(3e6))).status).toBe(507);
    await until(() => scratch(server).length === 0);
  },
);

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { command } from '../../src/cli/run.ts';
import { SimulateRequest } from '../../src/jobs/kinds/simulate.schema.ts';
import { faultline, MAIN, start, workspace } from '../support/cli.ts';
import { ALU, ALU_PATTERNS, startServer } from '../support/server.ts';

const EXAMPLE = 'examples/alu4.bench examples/alu4.patterns';
const ENDLESS = `examples/alu4.bench --random ${2 ** 30} --detail counts`;

const api = await startServer({ tokens: ['secret'] });
afterAll(() => api.close());
const env = { FAULTLINE_TOKEN: 'secret' };
const example = {
  netlist: await api.upload('netlists', ALU),
  patterns: await api.upload('patterns', ALU_PATTERNS),
};

describe.each([
  ['locally', ''],
  ['on a server', ` --server ${api.url}`],
])('run, %s,', (_, where) => {
  const run = (args, cwd?) => faultline(`run ${args}${where}`, { cwd, env });

  it("prints the job's result, and writes the files that the routes give", async () => {
    const cwd = workspace();
    const files =
      '--write-faults f.json --write-table t.bin.gz --write-patterns p.test --write-fault-list fau:left --write-hierarchy h';
    const { status, stdout, stderr } = await run(
      `${EXAMPLE} --json --n-detect 2 --ignore-output zero --status detected ${files}`,
      cwd,
    );
    const { id, result } = await api.run({
      ...example,
      detail: 'table',
      nDetect: 2,
      ignoreOutputs: ['zero'],
    });
    expect([status, stderr]).toEqual([0, '']);
    expect({ ...JSON.parse(stdout), timing: 0 }).toEqual({ ...result, timing: 0 });

    const served = async (path) => (await api.call('GET', `/v1/jobs/${id}/${path}`)).bytes;
    const written = (name) => readFileSync(join(cwd, name));
    const rows = (bytes) => bytes.toString().split('\n').slice(1);
    expect(written('f.json')).toEqual(await served('faults?status=detected&limit=999'));
    expect(gunzipSync(written('t.bin.gz'))).toEqual(await served('table?format=binary&status=detected'));
    expect(rows(written('p.test'))).toEqual(rows(await served('patterns?format=test')));
    expect(written('left')).toEqual(await served('fault-list?format=fau&status=detected'));
    expect(written('h')).toEqual(await served('hierarchy?format=csv'));
  });

  it('exits with 1 below the least coverage, and says so in JUnit', async () => {
    const { status, stdout, stderr } = await run(`${EXAMPLE} --min-coverage 99.5 --junit -`);
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /^<\?xml.*failures="1".*<failure .*below the minimum of 99.5 %.*<\/testsuites>\n$/s,
    );
    expect(stderr).toMatch(/^alu4: 11 patterns, .*Fault coverage .*faultline: The coverage, /s);
  });

  it.each([
    ['bad.bench --random 5', /^bad.bench:3: .*NAD/],
    ['examples/alu4.bench bad.txt', /^bad.txt:2: /],
    ['examples/alu4.bench narrow.txt', /^narrow.txt(:1)?: /],
    [`${EXAMPLE} --fault-list bad.csv`, /^bad.csv:2: .*nowhere/],
    ['examples/alu4.bench --random 5 --hold nowhere=1', /nowhere/],
  ])('exits with 2 for %s', async (args, message) => {
    const cwd = workspace({
      'bad.bench': 'INPUT(a)\nOUTPUT(y)\ny = NAD(a)\n',
      'bad.txt': '0101\n01\n',
      'narrow.txt': '0101\n',
      'bad.csv': 'site,type\nnowhere/O,sa0\n',
    });
    expect(await run(args, cwd)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  });

  it('reads a netlist from a pipe, for a job of any size', async () => {
    for (const [netlist, count] of [
      ['-', 5],
      ['/dev/stdin', 3e6],
    ]) {
      const line = `cat examples/alu4.bench | '${process.execPath}' '${MAIN}' run ${netlist} --random ${count}${where}`;
      expect((await start('sh', ['-c', line], { env }).ended).stdout).toContain('322 faults');
    }
  });

  it('exits with 3 when time runs out', async () => {
    expect(await run(`${ENDLESS} --timeout-seconds 0.05`)).toMatchObject({ status: 3, stdout: '' });
  });
});

it.each([
  ['run', /missing required argument/],
  ['run examples/alu4.bench', /Give a pattern file/],
  ['run none.bench --random 5', /^none.bench: .*no such file/],
  [`run ${EXAMPLE} --random 5`, /only one of/],
  [`run ${EXAMPLE} --detail all`, /coverage, counts, table/],
  [`run ${EXAMPLE} --min-coverage high`, /a number from 0 to 100/],
  [`run ${EXAMPLE} --detail counts --write-table -`, /keeps no table/],
  [`run ${ENDLESS} --write-faults none/f.csv`, /^none\/f.csv: Its directory/],
  [`run ${ENDLESS} --write-faults xml:f`, /one of json, ndjson, csv/],
  ['rnu', /Did you mean run/],
])('`%s` is bad input', async (args, message) => {
  expect(await faultline(args)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

it('has a flag, with the same choices, for each field of a job', () => {
  const { kind, netlist, patterns, ...fields } = SimulateRequest.properties;
  for (const [field, schema] of Object.entries(fields)) {
    const option = command.options.find((flag) =>
      [field, field.replace(/s$/, '')].includes(flag.attributeName()),
    );
    expect(option, field).toBeDefined();
    expect(option.argChoices, field).toEqual(schema.enum);
  }
});

it('loads neither the server nor its schemas', async () => {
  const { stderr } = await faultline(`run ${EXAMPLE}`, { env: { NODE_DEBUG: 'esm' } });
  const packages = new Set(
    [...stderr.matchAll(/Storing file:\S*\/node_modules\/([^/]+)/g)].map(([, name]) => name),
  );
  expect(packages).toContain('commander');
  expect([...packages].filter((name) => /fastify|typebox|ajv|libsql|pino|bullmq/.test(name))).toEqual([]);
});

const hasScript = spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout?.includes('util-linux');

it.skipIf(!hasScript)('draws its progress on a terminal', async () => {
  const line = `'${process.execPath}' '${MAIN}' run ${ENDLESS} --timeout-seconds 1.5`;
  const { stdout } = await start('script', ['--quiet', '--command', line, '/dev/null'], {
    env: { TERM: 'xterm' },
  }).ended;
  expect(stdout).toMatch(/\r[█░]{30} +\d+ % /);
});

describe('with a server', () => {
  it('a wrong token, or an address that is not its, is a failure', async () => {
    expect(await faultline(`run ${EXAMPLE} --server ${api.url} --token wrong`)).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('FAULTLINE_TOKEN'),
    });
    expect(await faultline(`run ${EXAMPLE} --server ${api.url}/v1`, { env })).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('Is it the address'),
    });
  });

  it('Ctrl-C cancels the job', async () => {
    const { child, ended } = start(
      process.execPath,
      [MAIN, ...`run ${ENDLESS} --server ${api.url} --label k=stop --priority 3`.split(' ')],
      { env },
    );
    const job = async () => (await api.get('/v1/jobs?label=k=stop')).items[0];
    await vi.waitFor(async () => expect(await job()).toMatchObject({ state: 'running' }), 30_000);
    child.kill('SIGINT');
    await ended;
    expect(child.signalCode).toBe('SIGINT');
    expect(await job()).toMatchObject({ state: 'cancelled', priority: 3 });
  });
});

it('compares two files as it does two jobs', async () => {
  const jobs = [
    await api.run({ ...example, patterns: { random: { count: 11 } } }),
    await api.run(example),
  ].map(({ id }) => id);
  const faults = (job, query) =>
    api.call('GET', `/v1/jobs/${job}/faults?${query}`).then(({ bytes }) => bytes);
  const cwd = workspace({
    a: await faults(jobs[0], 'format=csv'),
    b: await faults(jobs[1], 'format=ndjson'),
    page: await faults(jobs[1], ''),
  });
  const local = await faultline('compare a b --json', { cwd });
  expect(await faultline(`compare ${jobs.join(' ')} --json --server ${api.url}`, { env })).toEqual({
    ...local,
    status: 0,
  });
  const { lost } = JSON.parse(local.stdout).summary;
  expect(await faultline(`compare a b --max-lost ${lost - 1}`, { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(`${lost} faults lost`),
  });
  expect(await faultline('compare a page', { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^page: .*100 faults of/),
  });
});

it("exports a netlist's columns, alike in both places", async () => {
  const local = await faultline('export examples/alu4.bench --write-responses -');
  expect(local.stdout).toMatch(/^index,name,role\n0,y3\/PO,output\n/);
  expect(
    await faultline(`export examples/alu4.bench --write-responses - --server ${api.url}`, { env }),
  ).toEqual(local);
});

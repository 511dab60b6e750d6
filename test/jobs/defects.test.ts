/** Defects and extension as users reach them: over HTTP, from the command, from the library and on a farm. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { grade } from '../../src/index.ts';
import { differ, maskText, Reference, stuck, toSignals } from '../reference/simulator.ts';
import { netlistOf } from '../support/circuits.ts';
import { faultline, workspace } from '../support/cli.ts';
import { FAULTLINE } from '../support/processes.ts';
import { ALU, ALU_PATTERNS, formOf, startServer } from '../support/server.ts';
import { describeRedis, launch, Server, startRedis } from './support.ts';

const [CELLS, NETS] = ['examples/defects/cells.csv', 'examples/defects/nets.json'];
const BOTH = `${readFileSync(CELLS, 'utf8')}net1,net2,type\na0,b0,wired-and\nc1,c2,wired-or\np0,g1,wired-or\n`;

const api = await startServer();
afterAll(() => api.close());
const ids = {
  netlist: await api.upload('netlists', ALU),
  patterns: await api.upload('patterns', ALU_PATTERNS),
  defects: await api.upload('defects', BOTH),
};
const figures = ({ faults, defects }) => ({ faults: { ...faults, list: undefined }, defects });
const local = await grade({
  netlist: Buffer.from(ALU),
  patterns: Buffer.from(ALU_PATTERNS),
  defects: Buffer.from(BOTH),
});

describe('defects over HTTP', () => {
  it.each(['coverage', 'counts', 'table', 'responses'])(
    "give the library's figures at detail %s",
    async (detail) => {
      const { id, request, result } = await api.run({ ...ids, detail });
      expect(request.faultModel).toBe('defect');
      expect(figures(result)).toEqual(figures(local.result));
      expect(result.faults.total).toBe(12 * 5 + 4 * 3 + 12 * 3 + 2);
      const { items } = await api.get(`/v1/jobs/${id}/faults?limit=1000`);
      expect(items.map((row) => ({ ...row, detections: null }))).toEqual(local.faults);
      expect((await api.get(`/v1/jobs/${id}/not-simulated`)).items).toEqual([
        { site: 'c1', type: 'wired-or:c2', reason: 'feedback', count: 1, line: 16 },
      ]);
    },
  );

  it('have the responses of the faulty circuit, and are found by diagnosis', async () => {
    const { id } = await api.run({ ...ids, faultModel: 'defect', detail: 'responses' });
    const { items } = await api.get(`/v1/jobs/${id}/dictionary?limit=1000`);
    const rows = ALU_PATTERNS.match(/^[01 ]{10,}/gm).map((row) => row.replaceAll(' ', '').slice(0, 10));
    const netlist = netlistOf(ALU);
    const [reference, columns] = [new Reference(netlist), toSignals(rows)];
    const good = reference.frame(columns);
    const net = (name) => good.nets[netlist.netNames.indexOf(name)];
    for (const [site, type, fault] of [
      [
        'a0/PI',
        'wired-and:b0',
        { ...stuck('a0/PI', 0, net('b0').zero), ...stuck('b0/PI', 0, net('a0').zero) },
      ],
      ['p1/O', 'I1/I2', stuck('p1/O', 0)],
    ]) {
      const shown = reference
        .frame(columns, fault)
        .points.map((signal, point) => maskText(differ(signal, good.points[point]), rows.length));
      const failures = rows
        .map((_, pattern) => ({
          pattern,
          outputs: netlist.outputs.flatMap(({ name }, point) =>
            shown[point][pattern] === '1' ? `${name}/PO` : [],
          ),
        }))
        .filter(({ outputs }) => outputs.length > 0);
      expect(
        items.find(({ faults }) => faults.some((own) => own.site === site && own.type === type)).failures,
      ).toEqual(failures);
      const { body } = await api.call('POST', `/v1/jobs/${id}/diagnoses`, { failures });
      expect(body.candidates).toContainEqual(expect.objectContaining({ site, type, exact: true }));
    }
  });

  it('go on from an earlier job', async () => {
    const first = await api.run({ ...ids, patterns: { random: { count: 2 } } });
    const { result } = await api.run({ netlist: ids.netlist, patterns: { exhaustive: {} }, after: first.id });
    const whole = await api.run({ ...ids, patterns: { exhaustive: {} } });
    expect(first.result.faults.detected).toBeLessThan(result.faults.detected);
    expect(figures(result)).toEqual(figures(whole.result));
  });

  it('may all be left out', async () => {
    const defects = await api.upload('defects', 'c1 c2 dominant');
    const { id, result } = await api.run({ ...ids, defects, detail: 'responses' });
    expect([result.faults.total, result.defects.notSimulated.total]).toEqual([0, 1]);
    expect((await api.get(`/v1/jobs/${id}/dictionary`)).items).toEqual([]);
  });

  it('stay detected when their test is compacted', async () => {
    const request = { ...ids, patterns: { random: { count: 500 } } };
    const { result } = await api.run({ ...request, kind: 'compact' });
    expect(result.patterns).toBeLessThan(30);
    expect(figures(result)).toEqual(figures((await api.run(request)).result));
  });

  it('come in the one-call form', async () => {
    const { body } = await api.call(
      'POST',
      '/v1/simulations',
      formOf({ netlist: [ALU], patterns: [ALU_PATTERNS], defects: [BOTH] }),
    );
    expect(figures(body.result)).toEqual(figures(local.result));
  });

  it.each([
    [{ faultModel: 'defect', defects: undefined }, 400, 'no-defects'],
    [{ faultModel: 'transition' }, 400, 'conflicting-options'],
    [{ faultList: 'collapsed' }, 400, 'conflicting-options'],
    [{ mode: 'sequential' }, 400, 'unsupported'],
    [{ defects: ids.patterns }, 404, expect.any(String)],
  ])('refuse %j', async (change, status, code) => {
    expect(await api.call('POST', '/v1/jobs', { ...ids, ...change })).toMatchObject({
      status,
      body: { code },
    });
  });
});

it('an extended test is a pattern set with the coverage that the job reports', async () => {
  const { netlist, patterns } = ids;
  const { result } = await api.run({ kind: 'extend', netlist, patterns });
  const gradeOf = async (patterns) => (await api.run({ netlist, patterns, faultModel: 'transition' })).result;
  const again = await gradeOf(result.patternSet);
  expect(again).toMatchObject({ patterns: result.patterns, faults: result.faults, mismatches: { total: 0 } });
  expect((await gradeOf(patterns)).faults).toMatchObject(result.extension.before);
  expect(result.faults.detected).toBe((await api.run({ netlist, patterns })).result.faults.detected);
});

describe.each([
  ['in process', []],
  ['on a server', ['--server', api.url]],
])('the commands, %s', (_, where) => {
  const run = (cwd, args) => faultline([...args.split(' '), ...where], { cwd });

  it('grade defects, and name the file and line of a mistake', async () => {
    const cwd = workspace({ 'bad.txt': 'a0 b0\na1 nowhere\n' });
    const { stdout } = await run(
      cwd,
      `run examples/alu4.bench --exhaustive --defects ${NETS} --write-not-simulated left.csv`,
    );
    expect(stdout).toMatch(/5 of 5.*not simulated: c1 wired-and:c2 \(feedback\)/s);
    expect(readFileSync(join(cwd, 'left.csv'), 'utf8')).toContain('c1,wired-and:c2,feedback,1,6');
    expect(await run(cwd, 'run examples/alu4.bench --random 1 --defects bad.txt')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/bad.txt:2: .*"nowhere"/),
    });
  });

  it('extend a test', async () => {
    const cwd = workspace();
    const { stdout } = await run(
      cwd,
      'extend examples/alu4.bench examples/alu4.patterns --write-patterns longer.csv',
    );
    const { result } = await grade({
      netlist: Buffer.from(ALU),
      patterns: join(cwd, 'longer.csv'),
      faultModel: 'transition',
    });
    expect(stdout).toContain(`${result.patterns} patterns`);
    expect(stdout).toContain(`${result.faults.detected} of ${result.faults.total}`);
  });
});

describeRedis('a farm', () => {
  it('gives what one server gives', async () => {
    const redis = await startRedis();
    const farm = await new Server(['--redis', redis.url, '--large-job-work', '100000']).start();
    launch([...FAULTLINE, 'worker', '--redis', redis.url, '--server', farm.url, '--threads', '1']);
    const [netlist, defects] = [await farm.upload('netlists', ALU), await farm.upload('defects', BOTH)];
    const patterns = { random: { count: 5000 } };
    for (const request of [
      { netlist, defects, patterns, nDetect: 300 },
      { netlist, defects, patterns, detail: 'responses' },
      { kind: 'extend', netlist, patterns: { random: { count: 20 } } },
    ]) {
      const [theirs, ours] = [await farm.job(await farm.submit(request), 60), await api.run(request)];
      expect({ ...theirs.result, timing: 0 }).toEqual({ ...ours.result, timing: 0 });
      const rows = `${request.detail ? 'dictionary' : 'faults'}?limit=1000`;
      expect(await farm.json(`/v1/jobs/${theirs.id}/${rows}`)).toEqual(
        await api.get(`/v1/jobs/${ours.id}/${rows}`),
      );
    }
  });
});

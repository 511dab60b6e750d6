import { afterAll, describe, expect, it } from 'vitest';
import { faultline, workspace } from '../support/cli.ts';
import { ALU, startServer } from '../support/server.ts';

const api = await startServer();
afterAll(() => api.close());

const CIRCUIT = `${['x1', 'x2', 'x3', 'x4', 'x5'].map((name) => `INPUT(${name})\n`).join('')}OUTPUT(y)
a = OR(x1, x2)\nb = AND(a, x3)\nc = AND(x4, x5)\ny = OR(b, c)\n`;
const PATTERNS = '00101\n01011\n01010\n';
const test = {
  netlist: await api.upload('netlists', CIRCUIT),
  patterns: await api.upload('patterns', PATTERNS),
};
const rows = async ({ id }, path) => (await api.get(`/v1/jobs/${id}/${path}`)).items;

async function refusal(...call) {
  const { status, body } = await api.call(...call);
  return [status, body.code];
}

describe('reasons', () => {
  it('are the same from a plain job, which works them out, and from one that keeps them', async () => {
    const alu = {
      netlist: await api.upload('netlists', ALU),
      patterns: { random: { count: 6 } },
      faultList: 'ssbdd',
    };
    const [plain, kept] = [
      await api.run(alu),
      await api.run({ kind: 'explain', ...alu, targets: [20, 100] }),
    ];
    const page = await api.get(`/v1/jobs/${kept.id}/reasons?limit=1000`);
    expect(await api.get(`/v1/jobs/${plain.id}/reasons?limit=1000`)).toEqual(page);
    expect(page).toMatchObject({
      total: plain.result.faults.undetected,
      reasons: kept.result.reasons,
      hotSpots: kept.result.hotSpots,
    });
    expect(await rows(kept, 'reasons?reason=lost&limit=1000')).toEqual(
      page.items.filter(({ reason }) => reason === 'lost'),
    );
    expect(await rows(plain, 'prefixes?target=20&target=100')).toEqual(kept.result.prefixes);
    expect(kept.result.prefixes[1].patterns).toBeNull();
  });

  it('come as CSV, for one site', async () => {
    const { id } = await api.run(test);
    expect(await api.get(`/v1/jobs/${id}/reasons?site=x2&format=csv`)).toBe(
      'index,site,type,status,reason,net,stoppedAt\n2,x2/PI,sa0,undetected,lost,a,b\n',
    );
  });

  it('take a defect of a cell type at each instance', async () => {
    const defects = await api.upload(
      'defects',
      JSON.stringify({ cells: [{ cell: 'AND2', defects: [{ name: 'd', vectors: ['11'] }] }] }),
    );
    expect(await rows(await api.run({ kind: 'explain', ...test, defects }), 'reasons')).toMatchObject([
      { site: 'b/O', type: 'd', reason: 'not-excited' },
    ]);
  });

  it('are refused where they would be wrong', async () => {
    for (const request of [{ mode: 'sequential' }, { kind: 'what-if', force: { a: 1 } }]) {
      const { id } = await api.run({ ...test, ...request });
      expect(await refusal('GET', `/v1/jobs/${id}/reasons`)).toEqual([409, 'no-reasons']);
    }
    expect(
      (await api.call('POST', '/v1/jobs', { kind: 'explain', ...test, mode: 'sequential' })).status,
    ).toBe(400);
  });
});

it('measures each site, and lists the resistant faults', async () => {
  const job = await api.run({
    kind: 'testability',
    netlist: test.netlist,
    patterns: { exhaustive: {} },
    threshold: 0.1,
  });
  expect(job.result.testability).toMatchObject({
    sites: 18,
    signalError: 0,
    detectionError: 0,
    resistant: 10,
  });
  const [x1] = await rows(job, 'testability?order=detection');
  expect(x1).toMatchObject({
    site: 'x1/PI',
    c0: 1,
    c1: 1,
    observability: 7,
    sa0: 3 / 32,
    simulatedSa0: 3 / 32,
    detectionAccuracy: 'exact',
  });
  expect(await rows(job, 'testability?site=b/O')).toMatchObject([{ net: 'b', c0: 2, c1: 4, signal: 3 / 8 }]);
  expect(await rows(job, 'resistant-faults')).toEqual(job.result.testability.hardest);
  expect(await rows(job, 'resistant-faults?site=x1/PI')).toMatchObject([
    { type: 'sa0', patternsNeeded: 31 },
    { type: 'sa1' },
  ]);
  expect(await rows(job, 'resistant-faults?threshold=0.09')).toEqual([]);
  const held = await api.run({
    kind: 'testability',
    netlist: test.netlist,
    hold: { x3: 1, x4: 'X' },
    ignoreOutputs: ['y'],
  });
  expect(await rows(held, 'testability?site=y/O')).toMatchObject([{ signal: 0.75, sa0: 0, simulatedSa0: 0 }]);
  expect(await refusal('GET', `/v1/jobs/${(await api.run(test)).id}/testability`)).toEqual([409, 'not-kept']);
});

it('advises points whose gains a what-if job and a comparison confirm', async () => {
  const job = await api.run({ kind: 'test-points', ...test });
  const points = await rows(job, 'test-points');
  expect(points).toMatchObject(job.result.testPoints);
  expect(points.at(-1).coverage).toBe(100);
  const [{ net, action, gain, faults }] = points;
  const tried = await api.run({ kind: 'what-if', ...test, force: { [net]: action.at(-1) } });
  expect(tried.result.whatIf.gained).toBe(gain);
  expect(await rows(tried, `comparison?baseline=${job.id}&change=found`)).toMatchObject(
    faults.map(({ site, type }) => ({ site, type })),
  );
  expect(await refusal('POST', '/v1/jobs', { kind: 'what-if', ...test, observe: ['z'] })).toEqual([
    422,
    'unknown-net',
  ]);
  expect(await refusal('POST', '/v1/jobs', { kind: 'what-if', ...test })).toEqual([400, 'missing-field']);
});

it.each([
  [
    'explain --target 50 --reason lost --write-reasons -',
    /never excited/,
    /^2,x2\/PI,sa0,undetected,lost,a,b$/m,
  ],
  ['testability --order scoap --write-sites ndjson:-', /18 exact/, /^{"site":"x1\/PI"/],
  [
    'what-if --force x1=1 --observe a --site x1/PI --write-faults -',
    /the points gain \d+/,
    /^0,x1\/PI,sa0,detected/m,
  ],
  ['test-points --only observe --write-points -', /observe a/, /^a,observe,/m],
])('gives the same for `faultline %s`, here and on a server', async (line, summary, written) => {
  const cwd = workspace({ 'c.bench': CIRCUIT, 'c.patterns': PATTERNS });
  const args = line.replace(' ', ' c.bench c.patterns ');
  const local = await faultline(args, { cwd });
  expect(local).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(summary),
    stdout: expect.stringMatching(written),
  });
  expect(await faultline(`${args} --server ${api.url}`, { cwd })).toMatchObject({
    status: 0,
    stdout: local.stdout,
  });
});

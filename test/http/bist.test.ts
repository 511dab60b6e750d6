import { afterAll, beforeAll, expect, test } from 'vitest';
import { faultline } from '../support/cli.ts';
import { ALU, startServer } from '../support/server.ts';

let server: Awaited<ReturnType<typeof startServer>>;
const ids = {};
const REQUEST = {
  kind: 'bist',
  patterns: { lfsr: { count: 200 } },
  misr: { width: 3 },
  analysers: 2,
  search: {},
};

beforeAll(async () => {
  server = await startServer();
  ids.netlist = await server.upload('netlists', ALU);
  ids.bist = await server.run({ netlist: ids.netlist, ...REQUEST });
  ids.circular = await server.run({ kind: 'circular', netlist: ids.netlist, clocks: 60, signatureCells: 4 });
});
afterAll(() => server.close());

const view = (job, path) => server.get(`/v1/jobs/${ids[job].id}/${path}`);
const each = (name, values) => values.map((value) => `${name}=${value}`).join('&');
const indexesOf = (faults) => faults.map(({ index }) => index);

test.each(['bist', 'circular'])(
  'a %s job lists the faults that alias, and finds one by its signature',
  async (job) => {
    const { signatures, faults } = ids[job].result;
    expect(signatures.aliased).toBeGreaterThan(0);
    expect(signatures.detected + signatures.aliased).toBe(faults.detected);
    const aliased = await view(job, 'signatures?verdict=aliased');
    expect(aliased.total).toBe(signatures.aliased);
    expect(aliased.items[0].signatures).toEqual(aliased.good);
    const [fault] = (await view(job, 'signatures?verdict=detected&limit=1')).items;
    expect((await view(job, `suspects?${each('signature', fault.signatures)}`)).items).toContainEqual(fault);
  },
);

test('suspects follow from failing analysers and patterns', async () => {
  const { items } = await view('bist', 'signatures?verdict=detected&limit=1000');
  const fault = items.find(({ firstFailing }) => firstFailing[0] === null);
  const [, first] = fault.firstFailing;
  for (const evidence of ['failing=1', each('firstFailing', [-1, first]), `observed=${first}:1`])
    expect(indexesOf((await view('bist', `suspects?${evidence}&limit=1000`)).items)).toContain(fault.index);
});

test('the diagnostic points end in the good signatures, and sessions lead to the fault', async () => {
  const { search, signatures } = ids.bist.result;
  expect((await view('bist', 'diagnostic-points')).total).toBe(search.points);
  const [last] = (await view('bist', 'diagnostic-points?at=199&withFaults=true')).items;
  expect(last.signatures).toEqual(signatures.analysers.map(({ signature }) => signature));
  expect([last.faultCount, last.faults.length]).toEqual([search.faults, search.faults]);
  const found = await view('bist', `sessions?fault=${last.faults[0]}`);
  expect([found.exact, indexesOf(found.suspects)[0]]).toEqual([true, last.faults[0]]);
  const chip = await view('bist', 'sessions?failingPatterns=3&failingPatterns=50&points=all&method=doubling');
  expect(chip.failing).toEqual([3, 50]);
});

test("a circular path's patterns are a set like any other", async () => {
  const { patternSet, faults } = ids.circular.result;
  expect((await server.run({ netlist: ids.netlist, patterns: patternSet })).result.faults).toEqual(faults);
});

test.each([
  ['bist', 'suspects', 400, 'missing-field'],
  ['bist', 'suspects?signature=0x1', 400, 'bad-evidence'],
  ['bist', 'suspects?signature=0x1&signature=0x8', 400, 'bad-state'],
  ['bist', 'suspects?failing=2', 400, 'bad-evidence'],
  ['bist', 'suspects?observed=200:0', 400, 'unknown-pattern'],
  ['bist', 'suspects?observed=first', 400, 'bad-value'],
  ['bist', 'sessions', 400, 'bad-evidence'],
  ['bist', 'sessions?fault=100000', 400, 'bad-evidence'],
  ['circular', 'suspects?observed=0:0', 400, 'bad-evidence'],
  ['circular', 'diagnostic-points', 409, 'not-kept'],
  ['circular', 'sessions?fault=0', 409, 'not-kept'],
])('a %s job refuses %s', async (job, path, status, code) => {
  expect((await server.call('GET', `/v1/jobs/${ids[job].id}/${path}`)).body).toMatchObject({ status, code });
});

test.each([
  [{ ...REQUEST, misr: { width: 77 } }, 'bad-register'],
  [{ ...REQUEST, analysers: 30 }, 'bad-analysers'],
  [{ ...REQUEST, detail: 'coverage' }, 'conflicting-options'],
  [{ ...REQUEST, search: { at: [200] } }, 'unknown-pattern'],
  [{ patterns: { lfsr: { count: 9, seed: 0 } } }, 'bad-patterns'],
  [{ patterns: { lfsr: { count: 9, taps: [1] } } }, 'unknown-field'],
  [{ patterns: { weighted: { count: 9, weights: { nothing: 0.1 } } } }, 'unknown-column'],
  [{ kind: 'circular', clocks: 9, signatureCells: 999 }, 'bad-register'],
  [{ kind: 'circular', clocks: 9, seed: '01' }, 'bad-state'],
])('refuses the job %j', async (request, code) => {
  const { body } = await server.call('POST', '/v1/jobs', { netlist: ids.netlist, ...request });
  expect(body).toMatchObject({ status: 400, code });
});

test.each([
  ['bist', 'bist examples/alu4.bench --lfsr 200 --misr-width 3 --analysers 2 --search'],
  ['circular', 'circular examples/alu4.bench --clocks 60 --signature-cells 4'],
])('the %s command gives the same result, by itself and on a server', async (job, command) => {
  const { timing, patternSet, ...result } = ids[job].result;
  expect(JSON.parse((await faultline(`${command} --json`)).stdout)).toMatchObject(result);
  const [fault] = (await view(job, 'signatures?verdict=detected&limit=1')).items;
  // The target is met before compaction, but not after it.
  const remote = await faultline(
    `${command} --server ${server.url} --signature ${fault.signatures} --min-coverage ${result.faults.coverage}`,
  );
  expect(remote.stdout).toContain(`${fault.site},${fault.type},detected,${fault.signatures.join(' ')}`);
  expect(remote.stderr).toContain(`; ${result.signatures.aliased} aliased`);
  expect(remote.status).toBe(1);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { faultline, workspace } from '../../support/cli.ts';
import { ALU, endless, startServer } from '../../support/server.ts';

const api = await startServer();
afterAll(() => api.close());
const netlist = await api.upload('netlists', ALU);
const patterns = { random: { count: 8 } };

async function reportOf(request, query = '') {
  const { id } = await api.run({ netlist, patterns, ...request });
  return api.get(`/v1/jobs/${id}/report${query}`);
}
const chartsOf = (page) => [...page.matchAll(/id="([a-z-]+)-chart"/g)].map(([, name]) => name);

describe('the report of a job', () => {
  it('is shown and not saved, with its coverage and the licence of the plotting library', async () => {
    const { id, result } = await api.run({ netlist, patterns });
    const { type, headers, body } = await api.call('GET', `/v1/jobs/${id}/report`);
    expect([type, headers.get('content-disposition')]).toEqual(['text/html', null]);
    expect(body).toContain(`<p class="figure">${result.faults.coverage.toFixed(2)} %</p>`);
    expect(body).toContain(`${result.faults.detected} of ${result.faults.total} faults`);
    expect(body).toContain(readFileSync('node_modules/uplot/LICENSE', 'utf8').replaceAll('\r', ''));
  });

  it.each([
    [{}, ['curve'], ['table', 'counts', 'counts']],
    [{ nDetect: 3 }, ['curve', 'histogram', 'n-detect'], ['table']],
    [{ detail: 'counts' }, ['curve', 'histogram', 'n-detect'], ['table']],
    [{ detail: 'table' }, ['curve', 'table', 'histogram', 'n-detect'], []],
  ])('with %j has the charts %j, and hints for the others', async (request, charts, hints) => {
    const page = await reportOf(request);
    expect(chartsOf(page)).toEqual(charts);
    expect([...page.matchAll(/--detail (\w+)/g)].map(([, detail]) => detail)).toEqual(hints);
  });

  it.each([
    { kind: 'generate', patterns: undefined },
    { kind: 'compact' },
    { kind: 'explain' },
    { kind: 'testability' },
    { kind: 'test-points' },
    { kind: 'bist' },
    { kind: 'testability', patterns: undefined },
    { faultModel: 'transition' },
    { faultList: 'ssbdd' },
  ])('is made for %j', async (request) => {
    const page = await reportOf(request);
    expect(chartsOf(page)).toContain('curve');
    expect(page.slice(0, page.indexOf('<script type="module">'))).not.toMatch(/NaN|undefined|\[object/);
  });

  it('lists the defects that were not simulated', async () => {
    const defects = await api.upload('defects', readFileSync('examples/defects/nets.json'));
    expect(await reportOf({ faultModel: 'defect', defects })).toMatch(/id="not-simulated".*>feedback</s);
  });

  it('says why it has no reasons', async () => {
    expect(await reportOf({ mode: 'sequential' })).toMatch(/no reasons to show\. In mode &#34;sequential/);
  });

  it('says so when it leaves rows out', async () => {
    expect(await reportOf({}, '?limit=5')).toMatch(/Only the first 5 of \d+ missed faults/);
    expect(await reportOf({})).not.toContain('Only the first');
  });

  it('is a conflict until the job has succeeded', async () => {
    const { body: job } = await api.call('POST', '/v1/jobs', endless(netlist));
    expect((await api.call('GET', `/v1/jobs/${job.id}/report`)).status).toBe(409);
    await api.call('POST', `/v1/jobs/${job.id}/cancel`);
  });
});

describe('--report', () => {
  it.each([
    ['run examples/alu4.bench --random 8 --min-coverage 100', 1],
    [`run examples/alu4.bench --random 8 --server ${api.url}`, 0],
    ['generate examples/alu4.bench', 0],
    ['explain examples/alu4.bench --random 8', 0],
  ])('writes the page of "%s"', async (command, status) => {
    const cwd = workspace();
    const ended = await faultline(`${command} --json --report page.html`, { cwd });
    expect(ended.status, ended.stderr).toBe(status);
    const { coverage } = JSON.parse(ended.stdout).faults;
    expect(readFileSync(join(cwd, 'page.html'), 'utf8')).toContain(`<title>alu4: ${coverage.toFixed(2)} %`);
  });
});

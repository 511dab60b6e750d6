import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { startServer } from '../support/server.ts';

const FORK = 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = NOT(a)\nz = AND(a, b)\n';

const server = await startServer();
const netlist = await server.upload('netlists', FORK);
const patterns = await server.upload('patterns', '00\n11\n');
const jobs = {};
for (const detail of ['coverage', 'table', 'responses']) {
  jobs[detail] = (await server.run({ netlist, patterns, detail, faultList: 'collapsed' })).id;
}
const post = (detail, route, body) => server.call('POST', `/v1/jobs/${jobs[detail]}/${route}`, body);
const get = (detail, route) => server.call('GET', `/v1/jobs/${jobs[detail]}/${route}`);
const named = (faults) => faults.map(({ site, type }) => `${site} ${type}`);

afterAll(() => server.close());

describe('the dictionary', () => {
  it('has a row for each class, and is finer with responses', async () => {
    const { body: rough } = await get('table', 'dictionary');
    expect(rough).toMatchObject({
      total: 2,
      kind: 'pass-fail',
      resolution: { faults: 6, classes: 2, mean: 3, worst: 3 },
    });
    expect(rough.items[0].failures).toEqual([{ pattern: 1 }]);
    expect((await get('responses', 'dictionary?kind=pass-fail')).body).toEqual(rough);
    const { body: fine } = await get('responses', 'dictionary');
    expect(fine.items[0]).toMatchObject({
      faults: [{ site: 'a/PI', type: 'sa0' }],
      failures: [{ pattern: 1, outputs: ['y/PO', 'z/PO'] }],
    });
    expect(fine.resolution.histogram).toEqual([
      { size: 1, classes: 4 },
      { size: 2, classes: 1 },
    ]);
    expect((await get('responses', 'dictionary?format=csv&limit=1')).body).toBe(
      'indexes,faults,failures\n0,a/PI sa0,1 y/PO z/PO\n',
    );
  });

  it("is written in both of HOPE's formats", async () => {
    const faults = (...names) => names.map((name) => `\t   ${name}\n`).join('');
    expect((await get('table', 'dictionary?format=hope')).body).toBe(
      `test    1: 00 10    3 faults detected\n${faults('a /1', 'y /0', 'z /1')}test    2: 11 01    3 faults detected\n${faults('a /0', 'y /1', 'z /0')}`,
    );
    const lines = (await get('responses', 'dictionary?format=hope')).body.split('\n');
    expect(lines.slice(0, 3)).toEqual(['test    1: 00 10', '  a /0: 10', '  a /1: * 00']);
    expect(lines.slice(9, 11)).toEqual(['test    2: 11 01', '  a /0: * 10']);
  });

  it('gives a tree', async () => {
    const { body } = await get('table', 'diagnostic-tree');
    expect(body).toMatchObject({ total: 5, meanDepth: 1.5, worstDepth: 2 });
    expect(body.items[0]).toEqual({ node: 0, depth: 0, suspects: 6, pattern: 0, pass: 1, fail: 2 });
  });
});

describe('a diagnosis', () => {
  const log = { failures: [{ pattern: 1, outputs: ['y/PO', 'z'] }] };

  it('is the same from a table and from responses, and from JSON, text and gzip', async () => {
    const { body } = await post('table', 'diagnoses', log);
    expect(body.candidates).toMatchObject([{ site: 'a/PI', type: 'sa0', rank: 1, exact: true }]);
    for (const form of [log, '1 y\n1 z\n', gzipSync('1 y\n1 z\n')])
      expect((await post('responses', 'diagnoses', form)).body).toEqual(body);
  });

  it('takes its options, and the end of the log, as parameters', async () => {
    expect(named((await post('table', 'diagnoses?nearMatches=true&limit=1', log)).body.candidates)).toEqual([
      'a/PI sa0',
      'y/PO sa1',
    ]);
    expect(named((await post('table', 'diagnoses?truncated=true', '1 y')).body.candidates)).toEqual([
      'a/PI sa0',
      'y/PO sa1',
    ]);
    expect((await post('table', 'diagnoses?lastPattern=0', '0')).body.appliedPatterns).toBe(1);
  });

  it('of modules, and a backtrace, need no table', async () => {
    expect((await post('coverage', 'module-diagnoses', '1 z')).body.modules).toMatchObject([
      { site: 'z/O', failingVectors: ['11'], passingVectors: ['00'] },
    ]);
    expect(named((await get('coverage', 'backtrace?pattern=1&output=z')).body.items)).toEqual([
      'z/I1 sa0',
      'b/PI sa0',
      'a/PI sa0',
    ]);
  });
});

it('names the defects of an uploaded library that fit a module', async () => {
  const diagnose = async (file) =>
    post('coverage', `module-diagnoses?defects=${await server.upload('defects', file)}`, '1 z');
  expect(
    (await diagnose('cell,defect,vectors\nAND2,open,11\nAND2,dead,11 00\n')).body.modules[0].defects,
  ).toEqual(['open']);
  expect(await diagnose('cell,defect,vectors\nOR2,open,11\n')).toMatchObject({
    status: 422,
    body: { code: 'unknown-cell' },
  });
});

it('warns that a job which goes on from another knows only the faults that were left', async () => {
  const { id } = await server.run({
    netlist,
    patterns: { exhaustive: {} },
    after: jobs.coverage,
    detail: 'table',
  });
  expect((await server.call('POST', `/v1/jobs/${id}/diagnoses`, '3')).body.warnings).toEqual([
    expect.stringMatching(/no suspects/),
  ]);
});

it('diagnoses a sequence by output, but traces nothing back through it', async () => {
  const delay = await server.upload(
    'netlists',
    'INPUT(a)\nOUTPUT(y)\nOUTPUT(z)\nq = DFF(a)\ny = NOT(q)\nz = NOT(a)\n',
  );
  const cycles = await server.upload('patterns', '1\n0\n0\n');
  for (const detail of ['table', 'responses']) {
    const { id } = await server.run({ netlist: delay, patterns: cycles, mode: 'sequential', detail });
    const { body } = await server.call('POST', `/v1/jobs/${id}/diagnoses`, '0 z\n1 y');
    expect(body.candidates).toMatchObject([{ site: 'a/PI', type: 'sa0', exact: true }]);
    expect(await server.get(`/v1/jobs/${id}/dictionary?format=hope`)).toMatch(/^test {4}1: 1 x0/);
    expect((await server.call('GET', `/v1/jobs/${id}/backtrace?pattern=0&output=z`)).status).toBe(409);
  }
});

it("gives a netlist's diagnosability, and the groups behind failing outputs", async () => {
  const page = await server.get(`/v1/netlists/${netlist}/diagnosability?failing=y`);
  expect(page).toMatchObject({ summary: { blocks: 3, groups: 3, meanSuspects: 1 }, advice: [] });
  expect(page.items).toEqual([
    { size: 1, blocks: ['y/PO'], outputs: ['y/PO'] },
    { size: 1, blocks: ['a/PI'], outputs: ['y/PO', 'z/PO'] },
  ]);
});

it.each([
  [409, 'not-kept', () => get('coverage', 'dictionary')],
  [409, 'not-kept', () => get('table', 'dictionary?kind=responses')],
  [409, 'not-kept', () => get('coverage', 'diagnostic-tree')],
  [409, 'not-kept', () => post('coverage', 'diagnoses', '0')],
  [400, 'conflicting-options', () => get('table', 'dictionary?format=hope&limit=1')],
  [400, 'unknown-field', () => post('table', 'diagnoses', { failures: [], fails: [] })],
  [400, 'unknown-field', () => post('table', 'diagnoses?top=1', '0')],
  [400, 'missing-field', () => post('table', 'diagnoses', undefined)],
  [422, 'unknown-output', () => post('table', 'diagnoses', '0 y\n1 w')],
  [422, 'unknown-pattern', () => post('table', 'module-diagnoses', '2')],
  [422, 'unknown-pattern', () => get('table', 'backtrace?pattern=2&output=y')],
  [404, 'not-found', () => server.call('POST', '/v1/jobs/none/diagnoses', '0')],
])('answers %i %s (%#)', async (status, code, call) => {
  expect(await call()).toMatchObject({ status, body: { code } });
});

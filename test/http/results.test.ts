import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { parse } from 'csv-parse/sync';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { binaryReader } from '../../src/report/views/table.ts';
import { Reference } from '../reference/simulator.ts';
import { netlistOf, randomRows } from '../support/circuits.ts';
import { ALU, ALU_PATTERNS, startServer } from '../support/server.ts';

const lines = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
const nameOf = ({ index, site, type }) => ({ index, site, type });

const api = await startServer({ maxResultBytes: 1e8 });
const netlist = await api.upload('netlists', ALU);
/** The path of a job on the example's patterns, which miss some faults. */
const short = `/v1/jobs/${(await api.run({ netlist, patterns: await api.upload('patterns', ALU_PATTERNS) })).id}`;
afterAll(() => api.close());

describe('a table of several chunks', async () => {
  const rows = randomRows(3, 10, 4099);
  const job = `/v1/jobs/${(await api.run({ netlist, patterns: await api.upload('patterns', rows.join('\n')), detail: 'table' })).id}`;
  const faults = lines(await api.get(`${job}/faults?format=ndjson`));
  const expected = new Reference(netlistOf(ALU)).table(rows, faults);

  it("is the reference simulator's, in every format", async () => {
    const items = faults.map((fault) => ({ ...nameOf(fault), patterns: expected[fault.index] }));
    expect(await api.get(`${job}/table?limit=9999`)).toEqual({ total: items.length, offset: 0, items });
    expect(await api.get(`${job}/table?offset=7&limit=2`)).toEqual({
      total: items.length,
      offset: 7,
      items: items.slice(7, 9),
    });
    expect(await api.get(`${job}/table?offset=9999`)).toEqual({
      total: items.length,
      offset: 9999,
      items: [],
    });
    expect(lines(await api.get(`${job}/table?format=ndjson`))).toEqual(items);
    expect(parse(await api.get(`${job}/table?format=csv`), { columns: true })).toEqual(
      items.map((item) => ({ ...item, index: String(item.index) })),
    );
  });

  it('agrees with the rows of the faults', () => {
    for (const { index, firstPattern, detections } of faults) {
      expect([firstPattern ?? -1, detections]).toEqual([
        expected[index].indexOf('1'),
        expected[index].replaceAll('0', '').length,
      ]);
    }
  });

  it('is packed into bits, either way round', async () => {
    const { bytes } = await api.call('GET', `${job}/table?format=binary&offset=2`);
    expect([bytes.toString('latin1', 0, 4), ...[4, 8, 12].map((at) => bytes.readUInt32LE(at))]).toEqual([
      'FLTB',
      faults.length - 2,
      4099,
      513,
    ]);
    expect(bytes.length).toBe(16 + 513 * (faults.length - 2));
    const bitOf = (row, bit) => (bytes[16 + 513 * row + Math.floor(bit / 8)] >> (bit % 8)) & 1;
    expect(faults.slice(2).map((_, row) => rows.map((_, bit) => bitOf(row, bit)).join(''))).toEqual(
      expected.slice(2),
    );

    const detects = binaryReader((await api.call('GET', `${job}/table?format=binary&by=pattern`)).bytes);
    expect(
      faults.map(({ index }) => rows.map((_, pattern) => Number(detects(pattern, index))).join('')),
    ).toEqual(expected);
  });

  it("gives each pattern's faults, of those that pass the filter", async () => {
    const within = faults.filter(({ site }) => site.startsWith('sum1/')).map(nameOf);
    expect(lines(await api.get(`${job}/table?by=pattern&format=ndjson&site=sum1`))).toEqual(
      rows.map((_, pattern) => ({
        pattern,
        faults: within.filter(({ index }) => expected[index][pattern] === '1'),
      })),
    );
  });
});

it('makes a download only as fast as it is read, and stops when the client leaves', async () => {
  const { id } = await api.run({ netlist, patterns: { random: { count: 1e6 } }, detail: 'table' });
  const query = vi.spyOn(api.service, 'query');
  const [response] = await once(get(`${api.url}/v1/jobs/${id}/table?format=csv`), 'response');
  await sleep(700);
  response.destroy();
  await sleep(300);
  // The whole has a chunk for every two of some 330 faults. What was made lies in the sockets' buffers.
  expect(query.mock.calls.length).toBeLessThan(20);
  query.mockRestore();
  expect(api.logged.filter(({ level }) => level >= 50)).toEqual([]);
});

describe('the faults', () => {
  it('are filtered by status and by site', async () => {
    const all = lines(await api.get(`${short}/faults?format=ndjson`));
    const missed = all.filter(({ status }) => status === 'undetected');
    expect(missed[0]).toMatchObject({ firstPattern: null, detections: null });
    expect(await api.get(`${short}/faults?status=undetected`)).toEqual({
      total: missed.length,
      offset: 0,
      items: missed,
    });
    expect((await api.get(`${short}/faults?status=undetected&status=detected`)).total).toBe(all.length);
    const sites = async (site) => [
      ...new Set((await api.get(`${short}/faults?site=${site}`)).items.map((row) => row.site)),
    ];
    expect(await sites('y0/O')).toEqual(['y0/O']);
    expect(await sites('c1')).toEqual(['c1/I1', 'c1/I2', 'c1/O']);
    expect(await sites('op*/PI')).toEqual(['op1/PI', 'op0/PI']);
    expect(await sites('y')).toEqual([]);
  });

  it.each(['csv', 'hope', 'fau', 'tetramax', 'tessent'])(
    'that are left come back from a %s list',
    async (format) => {
      const missed = (await api.get(`${short}/faults?status=undetected`)).items.map(
        ({ site, type }) => `${site} ${type}`,
      );
      const faultList = await api.upload(
        'fault-lists',
        await api.get(`${short}/fault-list?status=undetected&format=${format}`),
      );
      const { id, result } = await api.run({ netlist, patterns: { exhaustive: {} }, faultList });
      const listed = (await api.get(`/v1/jobs/${id}/faults`)).items.map(
        ({ site, type }) => `${site} ${type}`,
      );
      expect(result.faults.total).toBeGreaterThan(0);
      // HOPE names a line, so two sites on one wire are one fault there.
      if (format !== 'hope') expect(listed.sort()).toEqual(missed.sort());
    },
  );

  it("keep a user's names as text", async () => {
    const verilog =
      'module m(\\=1+1 , \\a,"b" , y); input \\=1+1 , \\a,"b" ; output y; and g(y, \\=1+1 , \\a,"b" ); endmodule';
    const odd = (await api.call('POST', '/v1/netlists?name=..%2Fa%0D%0Ab:%20c', verilog)).body.id;
    const { id } = await api.run({ netlist: odd, patterns: { exhaustive: {} } });
    const { body, headers } = await api.call('GET', `/v1/jobs/${id}/faults?format=csv&site=*/PI`);
    expect(parse(body).map((cells) => cells[1])).toEqual([
      'site',
      "'=1+1/PI",
      "'=1+1/PI",
      'a,"b"/PI',
      'a,"b"/PI',
    ]);
    expect(headers.get('content-disposition')).toBe('attachment; filename="faults.csv"');
    expect((await api.call('GET', `/v1/netlists/${odd}/file`)).headers.get('content-disposition')).toBe(
      'attachment; filename="netlists.agm"',
    );
  });
});

it('says what a job did not keep, in a problem and not in a file', async () => {
  const { body, headers } = await api.call('GET', `${short}/table?format=csv`);
  expect(body).toMatchObject({
    status: 409,
    code: 'not-kept',
    detail: expect.stringContaining('detail "table"'),
  });
  expect(headers.get('content-disposition')).toBeNull();
});

it('gives generated patterns back as a file that grades alike, up to a limit', async () => {
  const first = await api.run({ netlist, patterns: { random: { count: 40, seed: 9 } }, detail: 'counts' });
  const patterns = await api.upload('patterns', await api.get(`/v1/jobs/${first.id}/patterns?format=test`));
  const { result } = await api.run({ netlist, patterns, detail: 'counts' });
  expect(result).toMatchObject({
    detections: first.result.detections,
    mismatches: { compared: 240, total: 0 },
  });

  const long = await api.run({ netlist, patterns: { random: { count: 1e7 } } });
  expect((await api.call('GET', `/v1/jobs/${long.id}/patterns`)).status).toBe(413);
});

it('gives the coverage of each instance', async () => {
  const verilog = `module leaf(input a, b, output y); and g(y, a, b); endmodule
    module pair(input a, b, output y, z); leaf p(a, a, y); leaf q(a, b, z); endmodule
    module top(input a, b, output y, z); pair core(a, b, y, z); endmodule`;
  const { id } = await api.run({
    netlist: await api.upload('netlists', verilog),
    patterns: { exhaustive: {} },
  });
  const blocks = async (query) =>
    (await api.get(`/v1/jobs/${id}/hierarchy${query}`)).items.map(
      ({ instance, detected, total }) => `${instance} ${detected}/${total}`,
    );
  expect(await blocks('')).toEqual(['core 10/12', 'core/p 4/6', 'core/q 6/6']);
  expect(await blocks('?order=worst&limit=1')).toEqual(['core/p 4/6']);
  expect(await blocks('?depth=1')).toEqual(['core 10/12']);
});

it('compares two jobs', async () => {
  const inverter = await api.upload('netlists', 'INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n');
  const on = async (rows) =>
    (
      await api.run({
        netlist: inverter,
        patterns: await api.upload('patterns', rows),
        faultList: 'collapsed',
      })
    ).id;
  const comparison = `/v1/jobs/${await on('1\n')}/comparison?baseline=`;
  const { summary, items } = await api.get(comparison + (await on('0\n')));
  expect(summary).toMatchObject({
    before: { coverage: 50 },
    after: { coverage: 50 },
    lost: 1,
    found: 1,
    added: 0,
    removed: 0,
  });
  expect(items).toEqual([
    { site: 'y/PO', type: 'sa0', change: 'lost', before: 'detected', after: 'undetected' },
    { site: 'y/PO', type: 'sa1', change: 'found', before: 'undetected', after: 'detected' },
  ]);
  expect((await api.get(`${comparison + (await on('0\n1\n'))}&change=found`)).total).toBe(0);
  expect((await api.call('GET', `${comparison}none`)).status).toBe(404);
});

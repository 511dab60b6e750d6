import { readdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { UPLOAD_RESOURCES } from '../../src/http/routes/uploads.schema.ts';
import { ALU, formOf, startServer } from '../support/server.ts';

const api = await startServer({ maxUploadBytes: 200_000 });
afterAll(() => api.close());

describe('an upload', () => {
  it('is new once, and then the same however it is sent', async () => {
    const first = await api.call('POST', '/v1/netlists?name=alu', ALU);
    expect(first.status).toBe(201);
    expect(first.headers.get('location')).toBe(`/v1/netlists/${first.body.id}`);
    expect(first.body).toMatchObject({
      name: 'alu',
      format: 'bench',
      counts: { inputs: 10, outputs: 6, gates: 47 },
    });

    const types = [
      'application/x-www-form-urlencoded',
      'application/json',
      'text/plain',
      'application/octet-stream',
    ];
    const ways = [
      ...types.map((type) => [ALU, { 'content-type': type }]),
      [Buffer.from(ALU)],
      [gzipSync(ALU)],
      [gzipSync(ALU), { 'content-encoding': 'gzip' }],
      [Readable.from([...gzipSync(ALU)].map((byte) => Buffer.of(byte)))],
      [formOf({ file: [ALU] })],
      [formOf({ netlist: [gzipSync(ALU)], top: '' })],
    ];
    for (const [body, headers] of ways) {
      expect(await api.call('POST', '/v1/netlists?name=alu', body, headers)).toMatchObject({
        status: 200,
        body: first.body,
      });
    }
    expect((await api.call('POST', '/v1/netlists', formOf({ file: [ALU], name: 'alu' }))).body).toEqual(
      first.body,
    );
  });

  it.each(UPLOAD_RESOURCES)(
    'of the sample for $path is as documented, listed and deleted',
    async ({ path, sample, example }) => {
      const { body: upload } = await api.call(
        'POST',
        `${path}${path === '/v1/netlists' ? `?name=${example.name}` : ''}`,
        sample,
      );
      expect(upload).toEqual({
        ...example,
        bytes: sample.length,
        id: upload.id,
        createdAt: upload.createdAt,
      });
      expect(await api.get(`${path}/${upload.id}`)).toEqual(upload);
      expect((await api.get(path)).items).toContainEqual(upload);
      expect(await api.get(`${path}?format=csv`)).toContain(`\n${upload.id},${upload.format},`);
      expect((await api.call('DELETE', `${path}/${upload.id}`)).status).toBe(204);
      expect((await api.call('GET', `${path}/${upload.id}`)).status).toBe(404);
    },
  );

  it('takes its cells from the libraries that it names', async () => {
    const library = await api.upload('libraries', UPLOAD_RESOURCES[1].sample.replace('INV', 'FLIP'));
    const verilog = 'module m(a, y); input a; output y; FLIP u(.A(a), .Y(y)); endmodule';
    expect((await api.call('POST', '/v1/netlists', verilog)).status).toBe(422);
    expect(
      (await api.call('POST', `/v1/netlists?library=${library}&library=${library}`, verilog)).status,
    ).toBe(201);
    expect((await api.call('POST', '/v1/netlists?blackBox=true', verilog)).status).toBe(201);
    expect((await api.call('POST', '/v1/netlists?library=none', verilog)).status).toBe(404);
  });

  it('that is bad gets its line and its cause', async () => {
    const { status, type, body } = await api.call(
      'POST',
      '/v1/netlists',
      'INPUT(a)\nOUTPUT(y)\ny = NAD(a)\n',
    );
    expect([status, type, body.line]).toEqual([422, 'application/problem+json', 3]);
    expect(body.detail).toContain('NAD');
    expect((await api.call('POST', '/v1/netlists')).body.code).toBe('empty-file');
    expect((await api.call('POST', '/v1/netlists', gzipSync(ALU).subarray(0, 99))).body.code).toBe(
      'bad-gzip',
    );
  });

  it('past the limit gets its answer, however it is sent, and leaves nothing behind', async () => {
    const files = () => readdirSync(api.dataDir, { recursive: true }).sort();
    const before = files();
    const large = Buffer.alloc(8_000_000, '#');
    for (const body of [large, gzipSync(large), Readable.from([large]), formOf({ file: [large] })]) {
      expect(await api.call('POST', '/v1/netlists', body)).toMatchObject({
        status: 413,
        body: { code: 'file-too-large' },
      });
    }
    expect(
      (await api.call('POST', '/v1/simulations', formOf({ netlist: [ALU], patterns: [large] }))).status,
    ).toBe(413);
    expect(files()).toEqual(before);
  });

  it.each([
    ['no file', formOf({ name: 'x' })],
    ['two files', formOf({ a: [ALU], b: [ALU] })],
    ['an unknown field', formOf({ file: [ALU], nmae: 'x' })],
    ['a field named like a prototype', formOf([['__proto__', 'x']])],
    ['no boundary', 'x', 'multipart/form-data'],
    [
      'no end',
      '--b\r\nContent-Disposition: form-data; name="file"; filename="f"\r\n\r\nINPUT(a)',
      'multipart/form-data; boundary=b',
    ],
  ])('as a form with %s is refused', async (_, body, type) => {
    expect((await api.call('POST', '/v1/netlists', body, type && { 'content-type': type })).status).toBe(400);
  });
});

describe('a netlist', () => {
  const COUNTER = 'INPUT(en)\nOUTPUT(q)\nq = DFF(d)\nd = XOR(en, q)\n';

  it('lists its pattern columns and its observation points', async () => {
    const columns = `/v1/netlists/${await api.upload('netlists', COUNTER)}/columns`;
    expect(await api.get(`${columns}?format=csv`)).toBe('index,name,role\n0,en,input\n1,q,flip-flop\n');
    expect(await api.get(`${columns}?format=csv&responses=true`)).toBe(
      'index,name,role\n0,q/PO,output\n1,q/D,next-state\n',
    );
    expect((await api.get(`${columns}?mode=sequential`)).items).toEqual([
      { index: 0, name: 'en', role: 'input' },
    ]);
  });

  it('comes back as .agm with the same responses', async () => {
    const netlist = await api.upload('netlists', ALU);
    const copy = await api.upload('netlists', await api.get(`/v1/netlists/${netlist}/file`));
    const patterns = await api.get(
      `/v1/jobs/${(await api.run({ netlist, patterns: { exhaustive: {} } })).id}/patterns`,
    );
    const { result } = await api.run({ netlist: copy, patterns: await api.upload('patterns', patterns) });
    expect(result.mismatches).toMatchObject({ compared: 6 * 1024, total: 0 });
  });

  it('gives a pattern set its expected responses', async () => {
    const file = `/v1/patterns/${await api.upload('patterns', '10\n11\n')}/file`;
    expect(await api.get(`${file}?netlist=${await api.upload('netlists', COUNTER)}`)).toMatch(
      /\n10 01\n11 10\n$/,
    );
    expect((await api.call('GET', `${file}?netlist=${await api.upload('netlists', ALU)}`)).status).toBe(422);
    expect((await api.call('GET', file)).body.code).toBe('missing-field');
  });
});

import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LocalRunner } from '../../src/jobs/local.ts';
import { pack, unpack } from '../../src/jobs/thread/pack.ts';
import { benchText } from '../support/bench-text.ts';
import { ENDLESS, exact, newService, random, temporaryDirectory } from './support.ts';

const CIRCUIT = benchText(4, 300, 5);

function newRunner(options) {
  const local = new LocalRunner(options);
  onTestFinished(() => local.close());
  return local;
}

test("a local run gives the server's result, on the calling thread or on the pool", async () => {
  const { upload, run } = await newService();
  const fields = { patterns: random(700), detail: 'table' };
  const served = await run({ netlist: await upload('netlist', CIRCUIT), ...fields });
  for (const options of [{ blocking: true }, { threads: 2 }]) {
    const local = newRunner(options);
    const netlist = local.add('netlist', Buffer.from(CIRCUIT));
    const job = await local.run({ netlist, ...fields });
    expect(JSON.parse(JSON.stringify(exact(job.result)))).toEqual(exact(served.result));
    const again = await local.run({ netlist, patterns: random(1), after: job.id });
    expect(again.result.faults.detected).toBe(job.result.faults.detected);
  }
});

test('a local run ends at its time limit, or at its signal', async () => {
  const local = newRunner({ blocking: true });
  const request = { netlist: local.add('netlist', Buffer.from(CIRCUIT)), ...ENDLESS };
  await expect(local.run({ ...request, timeoutSeconds: 0.1 })).rejects.toMatchObject({ code: 'time-limit' });
  await expect(local.run(request, { signal: AbortSignal.timeout(100) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
});

test('an error names the file that it is about', async () => {
  const directory = temporaryDirectory();
  const local = newRunner({ blocking: true });
  const add = (kind, name, text, options = {}) => {
    writeFileSync(join(directory, name), text);
    return local.add(kind, join(directory, name), options);
  };
  const blames = (request, name) =>
    expect(local.run(request)).rejects.toMatchObject({ file: join(directory, name) });
  const netlist = add('netlist', 'good.bench', CIRCUIT);
  await blames(
    { netlist: add('netlist', 'bad.bench', 'INPUT(a)\ny = FOO(a)'), patterns: random(1) },
    'bad.bench',
  );
  await blames({ netlist, patterns: add('patterns', 'narrow.txt', '01\n') }, 'narrow.txt');
  await blames(
    { netlist, patterns: random(1), faultList: add('fault-list', 'list.csv', 'site,type\nnone/O,sa0') },
    'list.csv',
  );
  const libraries = [add('library', 'bad.lib', 'library (x) { cell (')];
  await blames(
    { netlist: add('netlist', 'top.v', 'module top; endmodule', { libraries }), patterns: random(1) },
    'bad.lib',
  );
  expect(() => local.add('netlist', join(directory, 'none'))).toThrow(/no such file/);
});

test('a local run loads neither SQLite, the schemas nor the queue', () => {
  const refuse = `export const resolve = (name, context, next) => {
    if (/^(libsql|typebox|bullmq|ioredis|pino|piscina)/.test(name)) throw new Error('loaded ' + name);
    return next(name, context);
  }`;
  const script = `
    (await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(refuse)}`)});
    const local = new (await import('./dist/src/jobs/local.js')).LocalRunner({ blocking: true });
    const netlist = local.add('netlist', Buffer.from('INPUT(a)\\nOUTPUT(y)\\ny = NOT(a)'));
    console.log((await local.run({ netlist, patterns: { exhaustive: {} } })).result.faults.coverage);`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
    env: {},
  });
  expect(stdout, stderr).toBe('100\n');
});

test('packing copies plain data and shares what is in shared memory', () => {
  const common = new Int32Array(new SharedArrayBuffer(8));
  const value = { names: ['a'], own: Int32Array.of(1, 2, 3), common, again: common };
  const copy = unpack(structuredClone(pack(value)));
  common[1] = 7;
  expect(copy).toEqual(value);
  expect(copy.again).toBe(copy.common);
});

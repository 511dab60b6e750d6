/**
 * Writes a small data directory in the current format, for later releases to prove that they can read it:
 *
 *     npm run build && npx tsx test/store/make-fixture.ts
 *
 * Run it when the format gets a new number. The directory of a released format is never written again.
 */
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pino } from 'pino';
import { openService } from '../../src/jobs/service.ts';
import { MIGRATIONS } from '../../src/store/migrations.ts';
import { benchText } from '../support/bench-text.ts';

const dataDir = `test/fixtures/data-format-${MIGRATIONS.length}`;
rmSync(dataDir, { recursive: true, force: true });
const service = await openService({ dataDir, threads: 1, largeJobWork: 1 }, pino({ level: 'silent' }));
const { uploads, jobs } = service;

const upload = async (kind, text, options = {}) =>
  (await uploads.add(kind, await uploads.stage(Readable.from([text])), options)).upload.id;
const submit = async (name, request) =>
  (await jobs.submit({ ...request, labels: { name } }, { idempotencyKey: name })).job.id;
const run = async (name, request) => (await jobs.wait(await submit(name, request), 60)).id;

const libraries = [
  await upload('library', 'module both(y, a, b); output y; input a, b; and (y, a, b); endmodule\n'),
];
const gate = await upload(
  'netlist',
  'module top(a, b, y); input a, b; output y; both u(y, a, b); endmodule\n',
  { libraries },
);
const netlist = await upload('netlist', benchText(1, 40, 3), { name: 'sample' });
const patterns = { random: { count: 70, seed: 1 } };

await run('gate', {
  netlist: gate,
  patterns: await upload('patterns', '00\n01\n10\n11\n'),
  faultList: await upload('fault-list', 'site,type\nu/a,sa1\ny/PO,sa0\ny/PO,sa1\n'),
  detail: 'table',
});
const coverage = await run('coverage', { netlist, patterns: { random: { count: 4, seed: 2 } } });
await run('after', { netlist, patterns, after: coverage, nDetect: 3 });
await run('transition', { netlist, patterns, faultModel: 'transition', detail: 'counts' });
await run('ssbdd', { netlist, patterns, faultList: 'ssbdd', detail: 'table' });
await run('responses', { netlist, patterns, faultList: 'collapsed', detail: 'responses' });

const endless = { netlist, patterns: { random: { count: 2 ** 30 } }, detail: 'counts' };
await run('failed', { ...endless, timeoutSeconds: 0.01 });
const blocker = await submit('cancelled', endless);
await submit('queued', { netlist, patterns, detail: 'table' });
const drained = service.drain();
await jobs.cancel(blocker);
await drained;
await service.close();

for (const name of readdirSync(dataDir)) {
  if (name !== 'faultline.db' && name !== 'blobs') rmSync(join(dataDir, name), { recursive: true });
}
writeFileSync(join(dataDir, '.gitattributes'), '* binary\n');

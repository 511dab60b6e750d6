/** Each committed data directory was written by make-fixture.ts, and must stay readable for good. */
import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MIGRATIONS } from '../../src/store/migrations.ts';
import { Server } from '../jobs/support.ts';

test.each(MIGRATIONS.map((_, step) => step + 1))('a data directory of format %i is read', async (format) => {
  const server = new Server(['--retention-days', '0']);
  cpSync(`test/fixtures/data-format-${format}`, server.dataDir, { recursive: true });
  await server.start();
  const named = async (name) => (await server.json(`/v1/jobs?label=name=${name}`)).items.at(-1);

  const { items } = await server.json(`/v1/jobs/${(await named('gate')).id}/table`);
  expect(items.map(({ site, type, patterns }) => `${site} ${type} ${patterns}`)).toEqual([
    'u/a sa1 0100',
    'y/PO sa0 0001',
    'y/PO sa1 1110',
  ]);
  expect((await named('failed')).error.code).toBe('time-limit');
  expect((await named('cancelled')).state).toBe('cancelled');

  for (const name of ['coverage', 'after', 'transition', 'ssbdd', 'responses', 'queued']) {
    const { id, request } = await named(name);
    const [stored, fresh] = [await server.bits(id), await server.bits(await server.submit(request))];
    // A later release may add fields to a result.
    expect(fresh, name).toMatchObject(stored);
    expect(stored.result.faults.detected).toBeGreaterThan(0);
  }
});

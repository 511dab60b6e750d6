import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { SequentialReference } from '../../reference/sequential.ts';
import { netlistOf } from '../../support/circuits.ts';
import { faultline, workspace } from '../../support/cli.ts';
import { startServer } from '../../support/server.ts';

const COUNTER = readFileSync('examples/counter4.bench', 'utf8');

it("prints the split, and writes the responses under the job's state and segments", async () => {
  const cwd = workspace();
  const options = '--mode sequential --initial-state 0 --segment-length 12 --write-patterns p.test';
  const { status, stdout } = await faultline(
    `run examples/counter4.bench examples/counter4.patterns ${options}`,
    { cwd },
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/s\(A\): \d+ detected .*\n.*s\(B\): \d+ followed/);
  const written = [...readFileSync(join(cwd, 'p.test'), 'utf8').matchAll(/\d+: (\w+) (\w+)/g)];
  const reference = new SequentialReference(netlistOf(COUNTER), { initialState: '0', segmentLength: 12 });
  expect(written).toHaveLength(19);
  expect(written.map((line) => line[2])).toEqual(reference.responses(written.map((line) => line[1])));
});

it('serves the split, and refuses a latch before the job is queued', async ({ onTestFinished }) => {
  const api = await startServer();
  onTestFinished(() => api.close());
  const request = { mode: 'sequential', patterns: { random: { count: 40 } } };
  const { result } = await api.run({ ...request, netlist: await api.upload('netlists', COUNTER) });
  const { direct, throughState, sB } = result.sequential;
  expect(direct + throughState).toBeGreaterThanOrEqual(result.faults.detected);
  expect(sB).toBeCloseTo((100 * throughState) / result.faults.total);

  const latch = 'module top(input e, input d, output q); \\$_DLATCH_P_ l (.E(e), .D(d), .Q(q)); endmodule';
  const refused = await api.call('POST', '/v1/jobs', {
    ...request,
    netlist: await api.upload('netlists', latch),
  });
  expect(refused).toMatchObject({ status: 422, body: { code: 'latches' } });
});

import { expect, it } from 'vitest';
import { FaultlineError, grade } from '../src/index.ts';
import { Reference } from './reference/simulator.ts';
import { netlistOf, randomRows } from './support/circuits.ts';
import { ALU } from './support/server.ts';

const netlist = 'examples/alu4.bench';

it("grades a file against patterns in memory, with the reference simulator's table", async () => {
  const rows = randomRows(1, 10, 21);
  const { result, faults, detects } = await grade({
    netlist,
    patterns: Buffer.from(rows.join('\n')),
    faultList: 'collapsed',
    detail: 'table',
  });
  const expected = new Reference(netlistOf(ALU)).table(rows, faults);
  expect(
    faults.map(({ index }) => rows.map((_, pattern) => Number(detects(index, pattern))).join('')),
  ).toEqual(expected);
  expect(result.faults).toMatchObject({
    total: faults.length,
    detected: expected.filter((row) => row.includes('1')).length,
  });
});

it('rejects a bad file and an unknown option', async () => {
  const patterns = { exhaustive: {} };
  const error = await grade({ netlist: Buffer.from('INPUT(a)\nOUTPUT(y)\ny = NAD(a)'), patterns }).catch(
    (thrown) => thrown,
  );
  expect([error instanceof FaultlineError, error.line]).toEqual([true, 3]);
  await expect(grade({ netlist, patterns, detial: 'table' })).rejects.toMatchObject({
    code: 'unknown-field',
  });
});

it('reports progress, and stops on a signal', async () => {
  const stop = new AbortController();
  const onProgress = (progress) => stop.abort(new Error(`stopped at ${progress}`));
  const request = {
    netlist,
    patterns: { random: { count: 2 ** 30 } },
    detail: 'counts',
    signal: stop.signal,
    onProgress,
  };
  await expect(grade(request)).rejects.toThrow(/^stopped at (0|\d.*e-)/);
});

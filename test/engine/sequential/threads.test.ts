import { afterAll, expect, it } from 'vitest';
import { simulateSequence } from '../../../src/engine/sequential/simulate.ts';
import { collapsedFaults } from '../../../src/faults/collapse.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { SequentialReference } from '../../reference/sequential.ts';
import { randomCircuit, randomRows } from '../../support/circuits.ts';
import { openCrew } from '../../support/crew.ts';
import { namesOf, stimulusOf, tableText } from '../../support/tables.ts';

const threads = openCrew(5);
afterAll(threads.close);

it.each([
  ['0', 0],
  ['X', 0.01],
])('equals the reference on 1, 2 and 5 threads, from state %s', async (initialState, unknown) => {
  const netlist = randomCircuit(4, { inputs: 16, gates: 700, flipFlops: 40 });
  const design = compileDesign(netlist);
  const faults = collapsedFaults(netlist);
  const rows = randomRows(4, 16, 560, unknown);
  const some = (list) => list.filter((_, fault) => fault % 200 === 0);
  const expected = new SequentialReference(netlist, { initialState }).grade(
    rows,
    some(namesOf(netlist, faults)),
  );
  const found = [];
  for (const count of [1, 2, 5]) {
    const run = (options) =>
      threads.lead((crew) =>
        simulateSequence(
          design,
          stimulusOf(rows),
          faults,
          { initialState, threads: count, ...options },
          crew,
        ),
      );
    const kept = await run({ table: {} });
    const { firstPattern, possible, timing, work } = await run({ dropAfter: 1 });
    expect(timing.threads).toBe(count);
    expect(firstPattern).toEqual(kept.firstPattern);
    found.push({ table: tableText(kept), firstPattern, possible, split: [work.direct, work.throughState] });
  }
  expect(some(found[0].table)).toEqual(expected.map(({ row }) => row));
  expect(found[1]).toEqual(found[0]);
  expect(found[2]).toEqual(found[0]);
});

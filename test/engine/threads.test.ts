import { afterAll, describe, expect, it } from 'vitest';
import { simulate } from '../../src/engine/simulate.ts';
import { collapsedFaults } from '../../src/faults/collapse.ts';
import { pinFaults } from '../../src/faults/fault-set.ts';
import { compileModel } from '../../src/model/compile.ts';
import { Reference } from '../reference/simulator.ts';
import { gatedMultiplier, randomCircuit, randomRows } from '../support/circuits.ts';
import { openCrew } from '../support/crew.ts';
import { namesOf, onesIn, stimulusOf, tableText } from '../support/tables.ts';

const threads = openCrew(5);
afterAll(threads.close);

const SCHEDULES = [1, 2, 5].flatMap((count) =>
  ['model', 'patterns', 'auto'].map((partition) => ({ threads: count, partition })),
);

describe.each([
  ['a random circuit, 513 patterns', randomCircuit(1, { inputs: 14, gates: 200 }), 513, 0],
  [
    'a random circuit with flip-flops and cells, 2,561 patterns',
    randomCircuit(2, { inputs: 9, gates: 120, flipFlops: 5, cells: true }),
    2561,
    0,
  ],
  ['a gated multiplier, 5,119 patterns', gatedMultiplier(5), 5119, 0],
  ['a gated multiplier with X in some blocks, 5,121 patterns', gatedMultiplier(4), 5121, 0.00003],
  ['a gated multiplier with much X, 3,000 patterns', gatedMultiplier(4), 3000, 0.05],
])('%s', (_, netlist, count, unknown) => {
  it('equals the reference on 1, 2 and 5 threads, in every partition', async () => {
    const model = compileModel(netlist);
    const faults = collapsedFaults(netlist);
    const rows = randomRows(count, model.sources.length, count, unknown);
    const expected = new Reference(netlist).table(rows, namesOf(netlist, faults));
    const stimulus = stimulusOf(rows);
    for (const schedule of SCHEDULES) {
      const run = (options) =>
        threads.lead((crew) => simulate(model, stimulus, faults, { ...schedule, ...options }, crew));
      expect(tableText(await run({ table: {} }))).toEqual(expected);
      expect([...(await run({ dropAfter: 1 })).firstPattern]).toEqual(
        expected.map((row) => row.indexOf('1')),
      );
      expect([...(await run({ dropAfter: 9 })).detections]).toEqual(
        expected.map((row) => Math.min(9, onesIn(row))),
      );
    }
  });
});

describe('a circuit large enough to keep every thread busy', () => {
  const netlist = gatedMultiplier(24);
  const model = compileModel(netlist);
  const stimulus = {
    source: { kind: 'random', seed: 7, columns: model.sources.length, count: 20_000 },
    warnings: [],
  };

  it.each(['stuck-at', 'transition'])(
    'gives the same %s results however threads share it',
    async (faultModel) => {
      const faults = pinFaults(netlist, faultModel);
      const alone = simulate(model, stimulus, faults);
      for (const schedule of SCHEDULES.filter((each) => each.threads > 1)) {
        const counted = await threads.lead((crew) => simulate(model, stimulus, faults, schedule, crew));
        expect(counted.work.busyThreads).toBeGreaterThan(1);
        expect(counted.detections).toEqual(alone.detections);
        const dropped = await threads.lead((crew) =>
          simulate(model, stimulus, faults, { ...schedule, dropAfter: 1 }, crew),
        );
        expect(dropped.firstPattern).toEqual(alone.firstPattern);
      }
    },
  );

  it('gives the same results in little memory, and says so when that is too little', async () => {
    const faults = pinFaults(netlist);
    const tight = await threads.lead((crew) =>
      simulate(model, stimulus, faults, { memoryBytes: 2.5e6 }, crew),
    );
    expect(tight.timing.threads).toBeLessThan(5);
    expect(tight.detections).toEqual(simulate(model, stimulus, faults).detections);
    expect(() => simulate(model, stimulus, faults, { memoryBytes: 1e5 })).toThrow(
      /takes \d+ MiB; the limit is 1 MiB/,
    );
  });

  it('finishes on the leader alone when no helper turns up', async () => {
    const faults = pinFaults(netlist);
    // The second run's offers wait behind the first's, as this thread has not yet heard that those ended.
    const [first, second] = await threads.lead((crew) =>
      [0, 1].map(() => simulate(model, stimulus, faults, { partition: 'model' }, crew)),
    );
    expect(second.work.busyThreads).toBe(1);
    expect(second.detections).toEqual(first.detections);
  });
});

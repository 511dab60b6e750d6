import { describe, expect, it } from 'vitest';
import { diagnoseModules, judgeModule } from '../../../src/analysis/diagnosis/modules.ts';
import { observationNames } from '../../../src/netlist/netlist.ts';
import { flipped, Reference, toRows, toSignals } from '../../reference/simulator.ts';
import { randomCircuit, randomRows } from '../../support/circuits.ts';
import { failuresOf, tabledJob } from '../dictionary/support.ts';

const binary = (vector) => vector.toString(2).padStart(4, '0');

function vectorsOf(failing, passing) {
  const times = (list, vector) => list.filter((other) => other === vector).length;
  return new Map(
    [...failing, ...passing].map((vector) => [
      vector,
      { failing: times(failing, vector), passing: times(passing, vector) },
    ]),
  );
}

describe("Kostin's examples", () => {
  it('with t1 and t2 failing, module 1 is firm, 6 to 8 are conditional, and 3 is cleared by its vector', () => {
    const critical = [
      [1, 3, 6, 7, 8],
      [1, 7, 8],
      [3, 6, 7, 8],
      [2, 3, 6, 7, 8],
      [4, 5, 7, 8],
    ];
    const suspicion = (module) => {
      const seen = (tests) =>
        tests
          .filter((t) => critical[t].includes(module))
          .map((t) => (module === 3 && t % 3 === 0 ? '1011' : binary(t)));
      return judgeModule(vectorsOf(seen([0, 1]), seen([2, 3, 4]))).suspicion;
    };
    expect([1, 3, 6, 7, 8].map(suspicion)).toEqual([
      'firm',
      'cleared',
      'conditional',
      'conditional',
      'conditional',
    ]);
  });

  it('two shorts of cell AN1 are left, which vector 7 or 11 separates', () => {
    const shorts = {
      'A/C': [3, 7, 12, 13],
      'A/D': [3, 7, 12, 14],
      'A/gnd': [12, 13, 14],
      'B/C': [3, 11, 12, 13],
      'B/D': [3, 11, 12, 14],
      'C/gnd': [3, 7, 11],
      'Q/vdd': [3, 7, 11, 12, 13, 14, 15],
      'A/B': [],
    };
    const library = Object.entries(shorts).map(([name, vectors]) => ({ name, vectors: vectors.map(binary) }));
    expect(
      judgeModule(vectorsOf([3, 12].map(binary), [0, 5, 8, 10, 13, 15].map(binary)), library),
    ).toMatchObject({
      defects: ['A/D', 'B/D'],
      separatingVectors: [7, 11].map(binary),
    });
  });
});

it.each([
  [1, 60, true],
  [2, 60, false],
  [3, 4200, true],
])('finds a cell that is wrong for one input vector (circuit %i)', (seed, count, byOutput) => {
  const netlist = randomCircuit(seed, { gates: 25, cells: true, flipFlops: 2 });
  const rows = randomRows(seed, 9, count);
  const job = tabledJob(netlist, rows);
  const reference = new Reference(netlist);
  const columns = toSignals(rows);
  const good = reference.frame(columns);
  const points = observationNames(netlist);
  let tried = 0;
  for (const { nets, sites } of reference.cells
    .slice(0, 25)
    .filter((_, cell) => cell % (count > 100 ? 8 : 2) === 0)) {
    const inputs = nets.slice(0, sites.at(-1).endsWith('CO') ? -2 : -1).map((net) => good.nets[net]);
    const vectors = toRows(inputs, count);
    const mask = inputs.reduce(
      (all, { one, zero }, pin) => all & (vectors[0][pin] === '1' ? one : zero),
      -1n,
    );
    const failures = failuresOf(reference.failures(columns, flipped(sites.at(-1), mask), good), count);
    if (failures.length === 0) continue;
    tried++;
    const critical = failuresOf(reference.failures(columns, flipped(sites.at(-1), -1n), good), count);
    const log = failures.map(({ pattern, points: failing }) => ({
      pattern,
      outputs: byOutput ? failing.map((point) => points[point]) : [],
    }));
    expect(
      diagnoseModules(job, { failures: log }).modules.find(({ site }) => site === sites.at(-1)),
    ).toMatchObject({
      rank: 1,
      exact: true,
      explained: failures.length,
      failingVectors: [vectors[0]],
      passingVectors: [...new Set(critical.map(({ pattern }) => vectors[pattern]))]
        .filter((vector) => vector !== vectors[0])
        .sort(),
    });
  }
  expect(tried).toBeGreaterThan(1);
});

import { expect, it } from 'vitest';
import { backtrace } from '../../../src/analysis/diagnosis/backtrace.ts';
import { withDictionary } from '../../../src/analysis/dictionary/dictionary.ts';
import { failingPoints } from '../../../src/analysis/dictionary/failures.ts';
import { ssbddFaults } from '../../../src/faults/ssbdd/faults.ts';
import { Reference, stuck, toSignals } from '../../reference/simulator.ts';
import { benchOf, randomCircuit, randomRows, sixNands } from '../../support/circuits.ts';
import { tabledJob } from '../dictionary/support.ts';

const named = (steps) => steps.map(({ site, type }) => `${site} ${type}`);

it('keeps only the nodes whose literal equals the value of their graph', () => {
  // y = a.b + c.d walks a, b, c, d, and is 1 because of c and d. Node a is on the right side but cannot act alone.
  const netlist = benchOf('a b c d', 'y', 'p=AND(a,b); q=AND(c,d); y=OR(p,q)');
  const { steps, visited } = backtrace(tabledJob(netlist, ['1011']), 0, 0);
  expect(visited).toBe(4);
  expect(named(steps)).toEqual(['a/PI sa0', 'c/PI sa0', 'd/PI sa0']);
  expect(steps.map(({ sufficient }) => sufficient)).toEqual([false, true, true]);
});

it('names the step through which each block was entered', () => {
  const { steps } = backtrace(tabledJob(sixNands(), ['11001']), 0, 0);
  expect(steps.filter(({ parent }) => parent === null).every(({ block }) => block === '22/PO')).toBe(true);
  expect(steps[steps.find(({ block }) => block === '16/O').parent].site).toBe('22/I2');
});

it.each([
  [1, {}],
  [2, { flipFlops: 2, cells: true }],
  [3, { flipFlops: 2, cells: true, unknowns: true }],
  [4, { unknowns: true }],
])('leaves as sufficient just the faults that show at the output (circuit %i)', (seed, shape) => {
  const netlist = randomCircuit(seed, { gates: 30, ...shape });
  const rows = randomRows(seed, 7 + (shape.flipFlops ?? 0), 600, shape.unknowns ? 0.1 : 0);
  const job = tabledJob(netlist, rows, { faults: ssbddFaults(netlist) });
  const failures = withDictionary(job, undefined, (dictionary) =>
    failingPoints(dictionary, Int32Array.from(job.faults.codes.keys())),
  );
  let found = 0;
  for (const pattern of [0, 45, 599]) {
    for (const point of job.model.sinks.keys()) {
      const showing = [...failures.keys()].filter((fault) =>
        failures[fault].find((failure) => failure.pattern === pattern)?.points.includes(point),
      );
      const { steps } = backtrace(job, pattern, point);
      expect(
        steps.flatMap(({ index, sufficient }) => (sufficient ? index : [])).sort((a, b) => a - b),
      ).toEqual(showing);
      found += showing.length;
    }
  }
  expect(found).toBeGreaterThan(5);
});

it('keeps a component of every double fault that makes the output fail', () => {
  const netlist = sixNands();
  const reference = new Reference(netlist);
  const lines = '3/PI 10/I2 1/PI 6/PI 11/I1 16/I2 2/PI 7/PI 19/I1 22/I2 23/I1'.split(' ');
  const faults = lines.flatMap((site) => [0, 1].map((value) => ({ site, value })));
  let failing = 0;
  for (const row of ['11001', '10010', '01111', '11110']) {
    const kept = named(backtrace(tabledJob(netlist, [row]), 0, 1).steps);
    for (const a of faults) {
      for (const b of faults.filter(({ site }) => site < a.site)) {
        if (
          !reference.failures(toSignals([row]), { ...stuck(a.site, a.value), ...stuck(b.site, b.value) })[1]
        )
          continue;
        failing++;
        expect([a, b].some(({ site, value }) => kept.includes(`${site} sa${value}`))).toBe(true);
      }
    }
  }
  expect(failing).toBeGreaterThan(100);
});

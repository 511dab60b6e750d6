import { expect, it } from 'vitest';
import { equivalenceClasses } from '../../src/faults/collapse.ts';
import { faultName } from '../../src/faults/fault-set.ts';
import { countFaults, FAULT_LISTS } from '../../src/faults/lists.ts';
import { columnNames } from '../../src/netlist/netlist.ts';
import { Reference } from '../reference/simulator.ts';
import { benchOf, randomCircuit, randomRows, sixNands } from '../support/circuits.ts';
import { corpusNetlist, describeCorpus } from '../support/corpus.ts';

const namesOf = (netlist, faults) =>
  Array.from(faults.codes, (_, index) => faultName(netlist, faults, index));

it('counts each list as long as it is', () => {
  expect(countFaults(sixNands())).toEqual({ pins: 50, collapsed: 22, ssbdd: 22 });
  const netlist = randomCircuit(1, { flipFlops: 3, cells: true, unknowns: true });
  for (const [list, make] of Object.entries(FAULT_LISTS)) {
    expect(make(netlist, 'stuck-at')).toMatchObject({ list, codes: { length: countFaults(netlist)[list] } });
  }
});

it('keeps the fault nearest the outputs, and collapses through neither XOR nor flip-flop', () => {
  const netlist = benchOf('a b c', 'q', 'n = NOT(a); g = NAND(n, b); x = XOR(g, c); q = DFF(x)');
  const kept = namesOf(netlist, FAULT_LISTS.collapsed(netlist)).map(({ site, type }) => `${site}:${type[2]}`);
  expect(kept.join(' ')).toBe('g/I1:1 g/I2:1 x/I1:0 x/I1:1 x/I2:0 x/I2:1 q/D:0 q/D:1 q/PO:0 q/PO:1');
});

it.each(['stuck-at', 'transition'])('gives the %s faults of a class equal rows', (model) => {
  for (let seed = 0; seed < 16; seed++) {
    const netlist = randomCircuit(seed, {
      gates: 30,
      flipFlops: 2,
      cells: seed % 2 === 1,
      unknowns: seed % 4 === 3,
    });
    const rows = randomRows(seed, columnNames(netlist).length, 64, seed % 3 ? 0 : 0.1);
    const table = new Reference(netlist).table(rows, namesOf(netlist, FAULT_LISTS.pins(netlist, model)));
    expect(
      Array.from(equivalenceClasses(netlist, model), (code) => table[code]),
      `seed ${seed}`,
    ).toEqual(table);
  }
});

describeCorpus('the benchmarks', () => {
  it.each([
    ['iscas85/c17', 50, 22],
    ['iscas85/c432', 1078, 524],
    ['iscas85/c880', 2396, 942],
    ['iscas85/c2670', 7284, 2747],
    ['iscas85/c6288', 14560, 7744],
    ['iscas85/c7552', 19942, 7550],
    ['iscas89/s27', 78, 32],
    ['iscas89/s38417', 115226, 31180],
    ['itc99/b14_C', 58520, 22802],
    ['itc99/b17_C', 191052, 76625],
  ])('%s has %i pin faults in %i classes', (name, pins, collapsed) => {
    expect(countFaults(corpusNetlist(`${name}.bench`))).toMatchObject({ pins, collapsed });
  });
});

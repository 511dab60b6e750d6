import { expect, it } from 'vitest';
import { countFaults } from '../../../src/faults/lists.ts';
import { writeAgm } from '../../../src/formats/netlists/agm/write.ts';
import { Reference } from '../../reference/simulator.ts';
import { benchOf, netlistOf, randomCircuit, randomRows, sixNands } from '../../support/circuits.ts';
import { AGM, refusal, truthTable } from './samples.ts';

const agmOf = (netlist, level) => [...writeAgm(netlist, level)].join('');

it('writes a NAND as two inverted nodes', () => {
  const text = agmOf(sixNands(), 'gate').replace(/ +/g, ' ');
  expect(text).toMatch(/^STAT# 15 Nods, 14 Vars, 9 Grps, 5 Inps, 0 Cons, 2 Outs\n/);
  expect(text).toContain(
    'LEN = 2 -----\n 1 0: (I____) ( 1 0) V = 0 "1/PI"\n 2 1: (I____) ( 0 0) V = 5 "10/I2"\n',
  );
});

it.each(['region', 'gate'])('reads back the %s graphs that it writes', (level) => {
  for (let seed = 0; seed < 30; seed++) {
    const netlist = randomCircuit(seed, seed % 2 ? { cells: true } : { flipFlops: 3 });
    const again = netlistOf(agmOf(netlist, level));
    const rows = randomRows(seed, again.inputs.length, 64);
    expect(new Reference(again).responses(rows)).toEqual(new Reference(netlist).responses(rows));
    if (level === 'region' && seed % 2 === 0)
      expect(countFaults(again).ssbdd).toBe(countFaults(netlist).ssbdd);
  }
});

it('writes and reads a graph 20,000 gates deep', () => {
  const gates = Array.from({ length: 20_000 }, (_, k) => `g${k + 1} = ${k % 2 ? 'AND(a' : 'OR(b'}, g${k})`);
  const netlist = benchOf('a b g0', 'g20000', gates.join(';'));
  expect(truthTable(netlistOf(agmOf(netlist)))).toBe('0 0 0 0 0 1 1 1');
});

it.each([
  [
    'crossing edges',
    AGM.replace('(2 1) V = 0', '(1 2) V = 0').replace('(2 0) V = 1', '(2 3) V = 1'),
    'not-ssbdd',
    7,
  ],
  ['a loop', AGM.replace('(0 0) V = 1', '(2 0) V = 1'), 'not-ssbdd', 7],
  ['a successor outside', AGM.replace('(0 3)', '(0 4)'), 'syntax', 10],
  ['an unknown variable', AGM.replace('V = 1', 'V = 9'), 'undefined-net', 9],
  ['a variable with no source', AGM.replace('(i_____)', '(______)'), 'undefined-net', 4],
  ['a wrong length', AGM.replace('LEN = 4', 'LEN = 5'), 'syntax', 7],
  ['a cut file', AGM.slice(0, AGM.indexOf('VAR# 4')), 'truncated', 1],
  ['RTL', AGM.replace('STRUCTURAL', 'RTL'), 'not-structural', 2],
])('refuses %s', (_, text, code, line) => {
  expect(refusal(() => netlistOf(text))).toMatchObject({ code, line });
});

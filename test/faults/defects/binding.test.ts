import { describe, expect, it } from 'vitest';
import { effectsOf } from '../../../src/faults/fault-set.ts';
import { gradeArtifacts, readGrades } from '../../../src/jobs/kinds/grades.ts';
import { and, input, xor } from '../../../src/netlist/logic.ts';
import { benchText } from '../../support/bench-text.ts';
import { benchOf, netlistOf, sixNands } from '../../support/circuits.ts';
import { allVectors, bound, graded, loneCell, refusal } from './support.ts';

const pins = [0, 1].map(input);
const HALF_ADDER = {
  name: 'HA_X1',
  inputs: ['A', 'B'],
  outputs: [
    { name: 'S', logic: xor(pins) },
    { name: 'CO', logic: and(pins) },
  ],
  storage: [],
};
const CELLS = 'cell,defect,inputs,output,vectors,function,probability\n';
const CONDITIONS = 'site,value,when\n';

describe('cell defects', () => {
  const file = `${CELLS}ha_*,apart,,S,00\nha_*,apart,,co,1-\nha_*,both,,S,11\nha_*,both,,CO,-1\nha_*,carry,B A,CO,10`;

  it('may affect several outputs, but not under one vector', () => {
    const { rows, result } = graded(loneCell(HALF_ADDER), file, allVectors(2));
    expect(rows).toEqual({ 'U/S apart': '1011', 'U/CO carry': '0100' });
    expect(result.defects.notSimulated.first).toEqual([
      { site: 'HA_X1', type: 'both', reason: 'several-outputs', count: 1, line: 4 },
    ]);
  });

  it('do not show at an open output, and are not gate-redundant for that', () => {
    const { rows, result } = graded(loneCell(HALF_ADDER, ['CO']), file, allVectors(2));
    expect(rows).toEqual({ 'U/S apart': '1000', 'U/S both': '0001', 'U/S carry': '0000' });
    expect([result.faults.untestable, result.defects.gateRedundant]).toEqual([1, 0]);
  });

  it('take the table with the closest name, and name the types that have none', () => {
    const netlist = benchOf(
      'a b',
      'y',
      'p=NAND(a,b); q=NAND(a,b,p); r=NOR(p,q); s=DFF(r); t=DFF(s); y=OR(t,a)',
    );
    const tables = ['N*,any,,,,0', 'NAND*,wide,,,,0', 'NAND2,two,,,,0,1', 'DFF,d,,,,0'];
    const { rows, result, warnings } = graded(netlist, CELLS + tables.join('\n'), ['0000']);
    expect(Object.keys(rows)).toEqual(['p/O two', 'q/O wide', 'r/O any']);
    expect(result.defects.notSimulated).toMatchObject({
      total: 2,
      first: [{ site: 'DFF', reason: 'unsupported-cell' }],
    });
    expect(warnings.join('\n')).toMatch(
      /1 cell, for want of a table: OR2.*\n.*2 defects in cells that store.*\n.*leaves out 2 defects/,
    );
  });

  it('are not lost in silence when a name is misspelt', () => {
    const { warnings } = bound(sixNands(), `${CELLS}NAND2,a,,,00\nNADN2,b,,,11`);
    expect(warnings).toEqual(['No cell of the netlist takes 1 table: "NADN2".']);
  });

  it('are stored once for each type, and read back for each instance', () => {
    const netlist = netlistOf(benchText(1, 2000, 20));
    const defects = Array.from({ length: 25 }, (_, k) => ({ name: `d${k}`, function: k % 2 ? 'I1' : '!I1' }));
    const { faults } = bound(netlist, {
      cells: ['AND*', 'NAND*', 'OR*', 'NOR*'].map((cell) => ({ cell, defects })),
    });
    const { length } = faults.codes;
    expect(length).toBeGreaterThan(20_000);
    const { grades } = gradeArtifacts(netlist, faults, new Uint8Array(length), {
      firstPattern: new Int32Array(length),
    });
    expect(grades.length / length).toBeLessThan(20);
    const spelled = (set) =>
      [0, 77, length - 1].map((index) => effectsOf(set, index).map(({ site, when }) => [site, when]));
    expect(spelled(readGrades(netlist, grades).faults)).toEqual(spelled(faults));
  });

  it('are refused quickly when there are too many', () => {
    const rows = Array.from({ length: 6000 }, (_, k) => `*,d${k},,,,0`);
    expect(refusal(() => bound(netlistOf(benchText(1, 2000, 20)), CELLS + rows.join('\n'))).code).toBe(
      'too-many-defects',
    );
  });
});

it('a bridge that is listed twice is one defect with both probabilities', () => {
  const { faults, warnings } = bound(
    sixNands(),
    '10 19 wired-or 1\n22/I1 19/O wired-or 2\n19 10 dominant 4\n10 19 dominant 8',
  );
  expect(faults.conditional.map(({ type, weight }) => `${type} ${weight}`)).toEqual([
    'wired-or:19 3',
    'dominant:19 4',
    'dominant:10 8',
  ]);
  expect(warnings).toEqual([expect.stringMatching(/1 bridge listed again.*line 2/)]);
});

it('a net called 1 is a net, but not on the right of =', () => {
  const { rows } = graded(sixNands(), `${CONDITIONS}22/PO,flip,1\n22/PO,flip,2=1`, ['10000', '01000']);
  expect(rows).toEqual({ '22/PO flip when 1': '10', '22/PO flip when 2=1': '01' });
});

it.each([
  [`${CELLS}HA_X1,d,,S,1`, 'bad-vector', /"1" does not fit HA_X1: give 2 values, for A, B.*leading zeros/],
  [`${CELLS}HA_X1,d,,,11`, 'missing-output', /S, CO/],
  [`${CELLS}HA_X1,d,,Z,11`, 'unknown-pin', /no output "Z"/],
  [`${CELLS}HA_X1,d,A C,S,11`, 'unknown-pin', /no input "C"/],
  [`${CELLS}HA_X1,d,,S,,AB`, 'unknown-pin', /no input "AB"/],
  [`${CELLS}FA,d,,S,111`, 'unknown-cell', /HA_X1.*FA/],
  ['A B\nA n7', 'unknown-net', /no net "n7"/],
  ['A B\nA U/A', 'bad-bridge', /same net/],
  [`${CONDITIONS}U/Q,0,A`, 'unknown-site', /no site "U\/Q"/],
  [`${CONDITIONS}u/s,0,A`, 'unknown-site', /Do you mean "U\/S"/],
  [`${CONDITIONS}S,0,A & co`, 'unknown-net', /no net "co". Do you mean "CO"/],
  ['{"conditions": [{"site": "S", "value": 0},\n{"site": "U/S", "value": 0}]}', 'duplicate-defect', /Line 1/],
])('%j does not fit the netlist', (text, code, message) => {
  expect(refusal(() => bound(loneCell(HALF_ADDER), text))).toEqual({
    code,
    line: 2,
    message: expect.stringMatching(message),
  });
});

import { expect, it } from 'vitest';
import { countFaults } from '../../../src/faults/lists.ts';
import { flipFlopsOf, typeOf } from '../../../src/netlist/netlist.ts';
import { netlistOf } from '../../support/circuits.ts';
import { BENCH, BLIF, refusal, truthTable } from './samples.ts';

const read = (statements, options) => netlistOf(statements.replaceAll('; ', '\n'), options);
const top = (body, options) => read(`.model top; .inputs a b; .outputs y; ${body}; .end`, options);
const names = (ports) => ports.map(({ name }) => name);

it.each([
  ['.names a b y; 1- 1; -1 1', '0 1 1 1'],
  ['.names a b y; 10 0', '1 1 0 1'],
  ['.names a b y; 00 1; 11 1', '1 0 0 1'],
  ['.names a b y; 01 0; 10 0', '1 0 0 1'],
  ['.names a b y; 01 1; 01 1', '0 1 0 0'],
  ['.names a b y; -- 1', '1 1 1 1'],
  ['.names a b y', '0 0 0 0'],
  ['.names y; 1', '1 1 1 1'],
  ['.names y; 0', '0 0 0 0'],
  ['.names a \\ # more; b y; 1\\; 1 1', '0 0 0 1'],
  ['.names $true; 1; .names $false; .names $true $false a y; 101 1', '0 0 1 1'],
  ['.conn b y', '0 1 0 1'],
  ['.area 2; .default_input_arrival 0 0; .names a y; 0 1; .exdc; .names y; 1', '1 1 0 0'],
  ['.subckt $_ANDNOT_ B=b A=a Y=y', '0 0 1 0'],
])('reads %s', (body, table) => {
  expect(truthTable(top(body))).toBe(table);
});

it('names a cell after its output, within its instance, and adds no site for a boundary', () => {
  const netlist = netlistOf(BLIF);
  expect(netlist.cellNames).toEqual([
    'carry',
    'half_adder/s',
    'half_adder/cn',
    'half_adder~2/s',
    'half_adder~2/cn',
    'next',
  ]);
  expect(netlist.netNames).toEqual(['a', 'b', 'sum', 'next', 'carry', 'half', 'both', 'ripple']);
  expect(countFaults(netlist)).toEqual(countFaults(netlistOf(BENCH)));
  expect(netlistOf(BLIF.replace('cn=both', 'cn=both\n.cname low')).cellNames[1]).toBe('low/s');
});

it('takes another model as the top', () => {
  expect(truthTable(netlistOf(BLIF, { top: 'half_adder' }))).toBe('01 11 11 00');
  expect(() => netlistOf(BLIF, { top: 'absent' })).toThrow(/adder, half_adder/);
});

it('joins nets through a model that passes its input on', () => {
  expect(truthTable(top('.subckt wire i=b o=y; .end; .model wire; .inputs i; .outputs o; .conn i o'))).toBe(
    '0 1 0 1',
  );
});

it.each([
  ['a y', 'DFF', 'flip-flop'],
  ['a y 2', 'DFF', 'flip-flop'],
  ['a y re NIL 0', 'DFF', 'flip-flop'],
  ['a y re b', 'DFF_RE', 'flip-flop'],
  ['a y fe b 3', 'DFF_FE', 'flip-flop'],
  ['a y ah b 0', 'LATCH_AH', 'latch'],
  ['a y al b', 'LATCH_AL', 'latch'],
])('reads .latch %s', (words, type, kind) => {
  const netlist = top(`.latch ${words}`);
  expect([typeOf(netlist, 0).name, flipFlopsOf(netlist)[0].storage.kind]).toEqual([type, kind]);
});

it('makes an input of a .clock that is used, also by .mlatch', () => {
  const netlist = top('.clock ck spare; .mlatch $_DFF_P_ D=a Q=y ck 0');
  expect(names(netlist.inputs)).toEqual(['a', 'b', 'ck']);
  expect([...netlist.pinNet].map((net) => netlist.netNames[net]).sort()).toEqual(['a', 'ck', 'y']);
});

it('infers the ports of a model that declares none, and says so', () => {
  const netlist = read('.names p q r; 11 1; .names r s; 0 1; .end');
  expect([names(netlist.inputs), names(netlist.outputs)]).toEqual([['p', 'q'], ['s']]);
  expect(netlist.warnings).toHaveLength(2);
});

it('lists all unknown cells, or makes black boxes of them', () => {
  const body = '.subckt ram i=a o=y; .gate pll i=b o=z; .end; .model ram; .inputs i; .outputs o; .blackbox';
  expect(refusal(() => top(body))).toEqual({
    code: 'unknown-cell',
    line: 4,
    message: expect.stringMatching(/ram, pll/),
  });
  expect(truthTable(top(body, { blackBox: true }))).toBe('X X X X');
});

it.each([
  ['.names a b y; 1 1', 'syntax', 5],
  ['.names a b y; 1x 1', 'syntax', 5],
  ['.names a b y; 11 1; 00 0', 'syntax', 6],
  ['11 1', 'syntax', 4],
  ['.latch a y up b', 'syntax', 4],
  ['.mv a 3', 'syntax', 4],
  ['.subckt top a=a', 'recursive-module', 4],
  ['.gate INV_X1 A=a A=b', 'syntax', 4],
  ['.subckt m z=a; .end; .model m; .inputs i', 'unknown-pin', 4],
  ['.names y; .names y', 'multiple-drivers', 5],
  ['.end; .model top', 'duplicate-name', 5],
  ['.start_kiss; .i 2; 00 s0 s0 1; .end_kiss', 'not-structural', undefined],
])('refuses %s', (body, code, line) => {
  expect(refusal(() => top(body))).toMatchObject({ code, line });
});

it('refuses a file that is cut off', () => {
  expect(refusal(() => netlistOf(BLIF.slice(0, BLIF.lastIndexOf('.end'))))).toMatchObject({
    code: 'truncated',
    line: 19,
  });
});

it('refuses a hierarchy that is too deep, or too large once flat, without building it', () => {
  const nested = (levels, copies) =>
    Array.from({ length: levels }, (_, level) => {
      const body = level + 1 < levels ? `.subckt m${level + 1} a=a; `.repeat(copies) : '.names a z; 1 1; ';
      return `.model m${level}; .inputs a; .outputs a; ${body}.end`;
    }).join('; ');
  expect(refusal(() => read(nested(5000, 1))).code).toBe('too-deep');
  expect(refusal(() => read(nested(100, 2))).code).toBe('too-many-gates');
  expect(refusal(() => read(nested(20, 2).replace(/m\d/g, `${'m'.repeat(5000)}$&`))).message).toMatch(
    /names/,
  );
});

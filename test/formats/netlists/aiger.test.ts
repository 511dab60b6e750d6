import { expect, it } from 'vitest';
import { countFaults } from '../../../src/faults/lists.ts';
import { Reference } from '../../reference/simulator.ts';
import { netlistOf } from '../../support/circuits.ts';
import { AAG, AIG, allRows, refusal, truthTable } from './samples.ts';

const read = (rows) => netlistOf(`${rows.replaceAll('; ', '\n')}\n`);
const names = (ports) => ports.map(({ name }) => name);

it('reads the binary form as the text form', () => {
  expect(netlistOf(AIG)).toEqual(netlistOf(AAG));
});

it('reads binary numbers of several bytes', () => {
  const bytes = Buffer.concat([Buffer.from('aig 201 200 0 1 1\n402\n'), Buffer.from([2, 0x8e, 0x03])]);
  const { pinNet, netNames } = netlistOf(bytes);
  expect([...pinNet].map((net) => netNames[net])).toEqual(['i199', 'i0', 'n201']);
});

it('makes an inversion part of its pin', () => {
  const netlist = read('aag 3 2 0 1 1; 2; 4; 7; 6 3 4');
  expect(countFaults(netlist)).toEqual({ pins: 12, collapsed: 4, ssbdd: 4 });
  const faults = ['n3/I1', 'o0/PO'].map((site) => ({ site, type: 'sa0' }));
  expect(new Reference(netlist).table(allRows(2), faults)).toEqual(['0001', '1011']);
});

it('reads constants, gaps in the numbering and gates in any order', () => {
  expect(truthTable(read('aag 900000000 1 0 3 2; 2; 0; 1; 1800000000; 1800000000 40 1; 40 3 3'))).toBe(
    '011 010',
  );
});

it('observes the properties of version 1.9', () => {
  const netlist = read('aag 2 1 1 0 0 1 1 1 1; 2; 4 2 1; 4; 3; 2; 2; 5; 1; b0 never happens; c0 assumed');
  expect(names(netlist.outputs)).toEqual(['never happens', 'assumed', 'j0', 'j0~2', 'f0']);
  expect(truthTable(netlist, 2)).toBe('010110 110010 001111 101011');
  expect(netlist.warnings).toEqual([
    expect.stringMatching(/initial values/),
    expect.stringMatching(/not enforced/),
  ]);
});

it('keeps names apart', () => {
  const netlist = read('aag 4 2 1 1 1; 2; 4; 6 8; 8; 8 2 4; i0 x; i1 x; l0 n4');
  expect([...names(netlist.inputs), ...netlist.cellNames]).toEqual(['x', 'x~2', 'n4', 'n_4']);
});

it.each([
  ['aag 1 1 0', 'bad-header', 1],
  ['aag 1 2 0 1 0; 2; 4; 2', 'bad-header', 1],
  ['aig 1000000000 1000000000 0 1 0; 2', 'bad-header', 1],
  ['aag 1000000000 1 0 1 999999999; 2; 2', 'truncated', 1],
  ['aag 1 1 0 0 0 0 0 1; 2; 99999999999; 2', 'truncated', 4],
  ['aag 2 1 0 1 0; 2; 4', 'undefined-net', 3],
  ['aag 1 1 0 1 0; 2; 4', 'syntax', 3],
  ['aag 1 1 0 1 0; 3; 2', 'syntax', 2],
  ['aag 2 1 0 1 1; 2; 2; 2 2 2', 'multiple-drivers', 4],
  ['aag 2 1 0 1 1; 2; 4; 4 4 2', 'combinational-loop', 4],
  ['aag 2 1 0 1 0; 2; 2; 4 2 2', 'syntax', 4],
  ['aag 1 1 0 1 0; 2; 2; i1 b', 'syntax', 4],
])('refuses %s', (rows, code, line) => {
  expect(refusal(() => read(rows))).toMatchObject({ code, line });
});

it('refuses a binary file that is cut off, or was copied as text', () => {
  expect(refusal(() => netlistOf(AIG.subarray(0, AIG.indexOf('i0') - 1))).code).toBe('truncated');
  const converted = Buffer.from(AIG.toString('latin1').replaceAll('\n', '\r\n'), 'latin1');
  expect(refusal(() => netlistOf(converted)).message).toMatch(/as text/);
});

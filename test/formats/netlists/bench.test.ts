import { expect, it } from 'vitest';
import { netlistOf } from '../../support/circuits.ts';
import { refusal, truthTable } from './samples.ts';

const read = (statements) => netlistOf(statements.replaceAll('; ', '\n'));

it.each([
  ['AND(a, b, c)', '00000001'],
  ['nand( a,b ,c )', '11111110'],
  ['Or(a, b)', '00111111'],
  ['NOR(a)', '11110000'],
  ['XOR(a, b, c)', '01101001'],
  ['XNOR(a, a, c)', '10101010'],
  ['BUFF(c)', '01010101'],
  ['buf(c) # a comment', '01010101'],
  ['INV(b)', '11001100'],
  ['vdd', '11111111'],
  ['GND()', '00000000'],
])('y = %s', (gate, column) => {
  const netlist = read(`INPUT(a); input (b); INPUT( c ); OUTPUT(y); y = ${gate}`);
  expect(truthTable(netlist).replaceAll(' ', '')).toBe(column);
});

it('takes any name, use before definition, feed-throughs and repeated outputs', () => {
  const netlist = read(
    'OUTPUT(1.x); OUTPUT(1.x); OUTPUT(a[0]); 1.x = NOT(__proto__); __proto__ = BUF(a[0]); INPUT(a[0])',
  );
  expect(netlist.cellNames).toEqual(['1.x', '__proto__']);
  expect(truthTable(netlist)).toBe('10 01');
  expect(netlist.warnings).toEqual([]);
});

it('reads a gate of 200,000 inputs', () => {
  expect(read(`INPUT(a); OUTPUT(y); y = AND(${'a,'.repeat(199_999)}a)`).pinNet).toHaveLength(200_001);
});

it.each([
  ['y = MAJ(a, a, a)', 'unknown-gate', 3, /"MAJ"/],
  ['y = NOT(a, a)', 'wrong-pin-count', 3, /1 input, but "y" has 2/],
  ['y = AND()', 'wrong-pin-count', 3, /at least 1/],
  ['y = AND(a,, a)', 'syntax', 3, /between commas/],
  ['y = AND(a a)', 'syntax', 3, /between commas/],
  ['y = AND(a,', 'syntax', 3, /Cannot read/],
  ['y = NOT(a); y = BUF(a)', 'multiple-drivers', 4, /"y".*line 3/],
  ['y = AND(a, z); z = NOT(y)', 'combinational-loop', expect.any(Number), /2 nets: (y, z|z, y)/],
])('refuses %s', (gates, code, line, message) => {
  expect(refusal(() => read(`INPUT(a); OUTPUT(y); ${gates}`))).toEqual({
    code,
    line,
    message: expect.stringMatching(message),
  });
});

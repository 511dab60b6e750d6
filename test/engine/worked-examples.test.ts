import { expect, it } from 'vitest';
import { simulate } from '../../src/engine/simulate.ts';
import { pinFaults } from '../../src/faults/fault-set.ts';
import { compileModel } from '../../src/model/compile.ts';
import { benchOf, sixNands } from '../support/circuits.ts';
import { namesOf, onesIn, stimulusOf, tableText } from '../support/tables.ts';

const everyPattern = (inputs) =>
  Array.from({ length: 2 ** inputs }, (_, value) => value.toString(2).padStart(inputs, '0'));

/** `rows(site)` gives the rows of its two faults; `column(site)` the stuck value that each pattern detects, or X. */
function trace(netlist, patterns) {
  const faults = pinFaults(netlist);
  const table = tableText(simulate(compileModel(netlist), stimulusOf(patterns), faults, { table: {} }));
  const rows = (site) =>
    namesOf(netlist, faults).flatMap((name) => (name.site === site ? [table[name.index]] : []));
  const column = (site) =>
    patterns.map((_, p) => (rows(site)[0][p] === '1' ? '0' : rows(site)[1][p] === '1' ? '1' : 'X')).join('');
  return { rows, column, counts: (site) => rows(site).map(onesIn).join() };
}

const C17_SITES = '3/PI 10/I2 1/PI 6/PI 11/I1 16/I2 2/PI 7/PI 19/I1 22/I2 10/O 19/O 23/I1 23/O 22/O'.split(
  ' ',
);

it("gives the c17 fault table of Kostin's thesis", () => {
  const { column } = trace(
    sixNands(),
    '11001 10010 00100 01000 10001 00011 00111 01111 11110 11100'.split(' '),
  );
  const columns = C17_SITES.map(column);
  expect([...columns[0]].map((_, pattern) => columns.map((cells) => cells[pattern]).join(''))).toEqual([
    'XXXXX00XX1XXX00',
    '11XXXX11X000011',
    'XX1XXX11X000011',
    'XXXXX00XX1XX100',
    '11XXXX100001X01',
    '1XXX1X100001X01',
    '0X100XXX1000011',
    '0X1001XX1000011',
    '000001XXXX10010',
    'XXX1X00XXXXX100',
  ]);
  expect([column('11/O'), column('16/O')]).toEqual(['0XX0001110', '1001000001']);
});

it('counts the detections of all 32 patterns on c17', () => {
  const { counts } = trace(sixNands(), everyPattern(5));
  expect(C17_SITES.map(counts).join(' ')).toBe(
    '9,9 6,4 6,6 6,6 6,6 11,4 11,11 6,6 6,4 14,10 14,6 14,6 14,6 18,14 18,14',
  );
});

it('sees a stem mask itself', () => {
  const { column } = trace(benchOf('a b c', 'y', 'p=AND(a,b); n=NOT(b); q=AND(n,c); y=OR(p,q)'), ['111']);
  expect([column('p/I2'), column('b/PI')]).toEqual(['0', 'X']);
});

it('sees a stem that only several paths together show', () => {
  const { column } = trace(benchOf('a b c', 'y', 'p=AND(a,b); q=AND(a,c); y=OR(p,q)'), ['111']);
  expect([column('p/I1'), column('q/I1'), column('a/PI')]).toEqual(['X', 'X', '0']);
});

it('sees a stem cancel although all its branches are critical', () => {
  const { column } = trace(benchOf('a', 'y', 'y=XOR(a,a)'), ['0', '1']);
  expect([column('y/I1'), column('y/I2'), column('a/PI')]).toEqual(['10', '10', 'XX']);
});

it('finds the one redundant branch of a sum of products', () => {
  const netlist = benchOf(
    'x1 x2 x3 x4',
    'y',
    'p=AND(x1,x2); q=AND(x1,x3,x4); n=NOT(x1); r=AND(n,x2,x3); y=OR(p,q,r)',
  );
  const { counts } = trace(netlist, everyPattern(4));
  const sites = 'p/I1 p/I2 q/I1 q/I2 q/I3 n/I1 r/I2 r/I3 x1/PI x2/PI x3/PI'.split(' ');
  expect(sites.map(counts).join(' ')).toBe('3,2 3,3 1,1 1,1 1,1 0,2 2,2 2,2 3,3 5,5 3,3');
});

it('traces a gate of 5,000 inputs and a chain of 100,000 gates', () => {
  const inputs = Array.from({ length: 5000 }, (_, k) => `i${k}`);
  const wide = benchOf(inputs.join(' '), 'y', `y=NAND(${inputs})`);
  const outcome = simulate(
    compileModel(wide),
    stimulusOf(['1'.repeat(5000), `${'1'.repeat(4999)}0`]),
    pinFaults(wide),
  );
  // Pattern 0 finds every input stuck at 0 (port and pin), pattern 1 the last at 1; each finds y (pin and port).
  expect(outcome.detections.reduce((sum, count) => sum + count)).toBe(2 * 5000 + 2 + 2 + 2);

  const chain = benchOf(
    'g0 b',
    'g100000',
    Array.from({ length: 100_000 }, (_, k) => `g${k + 1}=XOR(g${k},b)`).join(';'),
  );
  const { firstPattern } = simulate(
    compileModel(chain),
    stimulusOf(['00', '10', '01', '11']),
    pinFaults(chain),
  );
  // Only the stem b, which enters an even number of times, never shows.
  expect(firstPattern.filter((first) => first < 0)).toHaveLength(2);
});

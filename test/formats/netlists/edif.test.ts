import { expect, it } from 'vitest';
import { netlistOf } from '../../support/circuits.ts';
import { EDIF, edifCell, edifOf, refusal, truthTable } from './samples.ts';

const names = (ports) => ports.map(({ name }) => name);
const INVERTER = edifCell('INV_X1', 'in A, out ZN');

it('shows original names, and members by their declared range', () => {
  expect(netlistOf(EDIF).cellNames).toEqual(['h[0]/x', 'h[0]/n', 'h1/x', 'h1/n', 'carry', '2']);
  expect(names(netlistOf(EDIF, { top: 'half_adder' }).inputs)).toEqual(['xy[1]', 'xy[0]']);
  expect(names(netlistOf(EDIF.replace('[1:0]', '(4:5)'), { top: 'half_adder' }).inputs)).toEqual([
    'xy[4]',
    'xy[5]',
  ]);
  expect(netlistOf(EDIF.replace('"h[0]"', '(stringDisplay "h%34 37%")')).cellNames[0]).toBe('h"%/x');
});

it('finds the top without a design', () => {
  expect(netlistOf(EDIF.replace(/\(design.*\)\)\)/, ')')).name).toBe('adder');
  const twins = ['one', 'two'].map((name) => edifCell(name, 'out y', '(net y (joined (portRef y)))'));
  expect(() => netlistOf(edifOf(twins))).toThrow(/top to one of the cells one, two/);
});

it('reads arrays of instances and of two dimensions, pages and subnets', () => {
  const contents = `(page one (instance (array u 2) (viewRef v (cellRef INV_X1)))
    (net (array n 2) (joined (portRef (member a 1))) (net part (joined (portRef A (instanceRef u)))))
    (net y0 (joined (portRef (member y 0)) (portRef ZN (instanceRef (member u 1)))))
    (net y1 (joined (portRef (member y 1)) (portRef (member a 0 1)))))`;
  const netlist = netlistOf(
    edifOf([INVERTER, edifCell('top', 'in (array a 2 2), out (array y 2)', contents)]),
  );
  expect(names(netlist.inputs)).toEqual(['a[1][1]', 'a[1][0]', 'a[0][1]', 'a[0][0]']);
  expect(netlist.cellNames).toEqual(['u[1]', 'u[0]']);
  expect(truthTable(netlist)).toBe('10 00 10 00 11 01 11 01 10 00 10 00 11 01 11 01');
});

it('makes a bidirectional port an input only if no logic drives it', () => {
  const contents = `(instance u (viewRef v (cellRef INV_X1)))
    (net p (joined (portRef p) (portRef A (instanceRef u)))) (net q (joined (portRef q) (portRef ZN (instanceRef u))))`;
  const netlist = netlistOf(edifOf([INVERTER, edifCell('top', 'inout p, inout q', contents)]));
  expect([names(netlist.inputs), truthTable(netlist)]).toEqual([['p'], '01 10']);
});

it('takes GND and VCC cells for ties', () => {
  const contents = `(instance g (viewRef v (cellRef GND))) (instance p (viewRef v (cellRef VCC)))
    (net y (joined (portRef y) (portRef G (instanceRef g)))) (net z (joined (portRef z) (portRef P (instanceRef p))))`;
  const cells = [
    edifCell('GND', 'out G'),
    edifCell('VCC', 'out P'),
    edifCell('top', 'in a, out y, out z', contents),
  ];
  expect(truthTable(netlistOf(edifOf(cells)))).toBe('01 01');
});

it('makes black boxes of unknown cells only on request', () => {
  const text = EDIF.replaceAll('XOR2_X1', 'MYSTERY');
  expect(refusal(() => netlistOf(text))).toMatchObject({
    code: 'unknown-cell',
    message: expect.stringMatching(/MYSTERY/),
  });
  expect(truthTable(netlistOf(text, { blackBox: true }), 3)).toBe('X0 XX X0 XX X0 XX X1 X1');
});

it.each([
  ['another version', EDIF.replace('2 0 0', '3 0 0'), 'unsupported-version', 1],
  ['a cut file', EDIF.slice(0, EDIF.indexOf('(member xy 1)')), 'truncated', 13],
  ['text after the end', `${EDIF})`, 'syntax', 30],
  ['deep nesting', `(edif x ${'(a '.repeat(100_000)}`, 'too-deep', 1],
  ['an absurd array', EDIF.replace('(array ab 2)', '(array ab 999999999 999999999)'), 'syntax', 21],
  ['a member out of range', EDIF.replace('(member xy 1)', '(member xy 2)'), 'syntax', 13],
  ['unequal widths', EDIF.replace('(array ab 2)', 'ab'), 'wrong-pin-count', 21],
  ['an unknown port', EDIF.replace('portRef Z ', 'portRef Y '), 'unknown-pin', 14],
  ['an unknown instance', EDIF.replace('instanceRef x', 'instanceRef y'), 'unknown-instance', 12],
  [
    'a cell within itself',
    EDIF.replace('(cellRef half_adder))', '(cellRef adder))').replace(
      /\(portRef [^\n]{1,14} \(instanceRef h1\)\)/g,
      '',
    ),
    'recursive-module',
    19,
  ],
])('refuses %s', (_, text, code, line) => {
  expect(refusal(() => netlistOf(text))).toMatchObject({ code, line });
});

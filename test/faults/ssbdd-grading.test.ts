import { expect, it } from 'vitest';
import { grade } from '../../src/analysis/grading/grade.ts';
import { ssbddFaults } from '../../src/faults/ssbdd/faults.ts';
import { compileDesign } from '../../src/model/design.ts';
import { generatedSource } from '../../src/patterns/generated.ts';
import { Reference } from '../reference/simulator.ts';
import { benchOf, randomRows, sixNands } from '../support/circuits.ts';
import { corpusNetlist, describeCorpus } from '../support/corpus.ts';
import { namesOf, stimulusOf, tableText } from '../support/tables.ts';

function tableOf(netlist, rows, model = 'stuck-at') {
  const faults = ssbddFaults(netlist, model);
  const { outcome } = grade(compileDesign(netlist), stimulusOf(rows), faults, { detail: 'table' });
  return { names: namesOf(netlist, faults), table: tableText(outcome) };
}

it("gives Kostin's published table of c17", () => {
  const rows = '11001 10010 00100 01000 10001 00011 00111 01111 11110 11100'.split(' ');
  const { names, table } = tableOf(sixNands(), rows);
  const cell = (site, pattern) =>
    names.find((fault) => fault.site === site && table[fault.index][pattern] === '1')?.type[2] ?? 'X';
  // The paper's columns that are SSBDD nodes: 3, 3>10, 1, 6, 3>11, 11>16, 2, 7, 11>19, 16>22, 16>23.
  const columns = '3/PI 10/I2 1/PI 6/PI 11/I1 16/I2 2/PI 7/PI 19/I1 22/I2 23/I1'.split(' ');
  expect(rows.map((_, pattern) => columns.map((site) => cell(site, pattern)).join(''))).toEqual([
    'XXXXX00XX1X',
    '11XXXX11X00',
    'XX1XXX11X00',
    'XXXXX00XX11',
    '11XXXX1000X',
    '1XXX1X1000X',
    '0X100XXX100',
    '0X1001XX100',
    '000001XXXX0',
    'XXX1X00XXX1',
  ]);
});

it.each(['stuck-at', 'transition'])(
  'grades the %s faults within XORs as those of the rewritten gates',
  (model) => {
    const rewritten = (y, a, b) =>
      `${y}b = NOT(${b}); ${y}1 = AND(${a}, ${y}b); ${y}a = NOT(${a}); ${y}2 = AND(${y}a, ${b}); ${y} = OR(${y}1, ${y}2)`;
    const around = 'n = NAND(a, d); y = NOR(x, d)';
    const cells = benchOf(
      'a b c d',
      'y',
      `${model === 'transition' ? 'h = XOR(n, b); x = XOR(h, c)' : 'x = XOR(n, b, c)'}; ${around}`,
    );
    const gates = benchOf(
      'a b c d',
      'y',
      `${rewritten('h', 'n', 'b')}; ${rewritten('x', 'h', 'c')}; ${around}`,
    );
    for (const unknown of [0, 0.1]) {
      const rows = randomRows(1, 4, 200, unknown);
      const expected = new Reference(gates).table(rows, namesOf(gates, ssbddFaults(gates, model)));
      expect(tableOf(cells, rows, model).table.sort()).toEqual(expected.sort());
    }
  },
);

it('refuses transition faults on the line within a wide XOR', () => {
  expect(() => ssbddFaults(benchOf('a b c', 'y', 'y = XOR(a, b, c)'), 'transition')).toThrow(
    /"y\/O".*collapsed/,
  );
});

describeCorpus('the published saturated coverage', () => {
  it.each([
    ['c432', 573],
    ['c499', 1194],
    ['c880', 994],
    ['c1355', 1610],
    ['c1908', 1723],
    ['c3540', 3149],
    ['c5315', 5364],
    ['c6288', 7693],
  ])('of %s is %i faults', (name, detected) => {
    const netlist = corpusNetlist(`iscas85/${name}.bench`);
    const source = generatedSource({ random: { count: 2 ** 18 } }, netlist, netlist.inputs.length, new Map());
    const { result } = grade(compileDesign(netlist), { source, warnings: [] }, ssbddFaults(netlist));
    expect(result.faults.detected).toBe(detected);
  });
});

/** Figures from the literature on defect-oriented test. */
import { describe, expect, it } from 'vitest';
import { collapsedFaults } from '../../../src/faults/collapse.ts';
import { and, input, not, or } from '../../../src/netlist/logic.ts';
import { benchOf } from '../../support/circuits.ts';
import { corpusNetlist, describeCorpus } from '../../support/corpus.ts';
import { allVectors, graded, loneCell, onesOf } from './support.ts';

const cellOf = (name, inputs, logic) =>
  loneCell({ name, inputs, outputs: [{ name: 'Q', logic }], storage: [] });
const [A, B, C, D, E] = [0, 1, 2, 3, 4].map(input);
const AOI22 = cellOf('AOI22', [...'ABCD'], not(or([and([A, B]), and([C, D])])));
const VECTORS = allVectors(4);
const STUCK_INPUTS = {
  conditions: [...'ABCD'].flatMap((pin) => [0, 1].map((value) => ({ site: `U/${pin}`, value }))),
};

/** Entries `name faulty-function vectors [probability]`; a product is written `AB`, and a vector in hexadecimal. */
function tableOf(text) {
  const entries = text.split(';').map((entry) => entry.trim().split(' '));
  const defects = entries.map(([name, formula, , probability]) => ({
    name,
    function: formula.replace(/(?<=[A-D)])(?=[A-D(!])/g, '&'),
    probability,
  }));
  const exposing = entries.map(([name, , digits]) => [
    `U/Q ${name}`,
    [...digits.replace('-', '')].map((digit) => Number.parseInt(digit, 16)),
  ]);
  return { file: { cells: [{ cell: 'AOI22', defects }] }, exposing: Object.fromEntries(exposing) };
}

const gradeOn = (file, test) =>
  graded(
    AOI22,
    file,
    test.map((vector) => VECTORS[vector]),
  );
const exposingIn = ({ rows }) =>
  Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, onesOf(row)]));
const missedIn = ({ rows }) =>
  Object.keys(rows).flatMap((name) => (rows[name].includes('1') ? [] : name.slice(4)));

describe('the 28 shorts of an AND-OR-invert cell (Kuzmicz and others, 2001)', () => {
  const { file, exposing } = tableOf(`
    A/B !(AB+CD) - 3.1215e-7; C/D !(AB+CD) - 3.7309e-7; gnd/vdd !(AB+CD) - 4.2536e-9;
    A/C !(AC(B+D)) 37cd 3.11e-7; A/D !(AD(B+C)) 37ce 1.194e-7; B/C !(BC(A+D)) 3bcd 1.0477e-7;
    B/D !(BD(A+C)) 3bce 5.7931e-8; A/N1 !(B(!A+C+D)+CD) 456c 4.9059e-8; B/N1 !(A+CD) 89a 5.293e-8;
    C/N1 !((A+B+D)(AB+!C+D)) 14589 3.9147e-8; D/N1 !((A+B+C)(AB+C+!D)) 2468a 2.7604e-8;
    A/Q !(!A+CD) 012456cde 6.9159e-8; B/Q !(!B+CD) 01289acde 3.3912e-8; C/Q !(!C+AB) 01345789b 9.148e-8;
    D/Q !(!D+AB) 0234678ab 2.0036e-7; N1/Q !(AB) 37b 1.3697e-7;
    A/gnd !(CD) cde 2.6895e-8; B/gnd !(CD) cde 4.6466e-8; C/gnd !(AB) 37b 1.9862e-8; D/gnd !(AB) 37b 2.1443e-8;
    N1/gnd 0 01245689a 8.4883e-9; Q/gnd 0 01245689a 1.0145e-7;
    A/vdd !(B+CD) 456 1.9847e-8; B/vdd !(A+CD) 89a 1.8972e-8; C/vdd !(D+AB) 159 1.4727e-8;
    D/vdd !(C+AB) 26a 9.9504e-9; N1/vdd !(CD) cde 2.1532e-7; Q/vdd 1 37bcdef 3.5661e-8`);

  it('are exposed by the published vectors', () => {
    const grading = graded(AOI22, file, VECTORS);
    expect(exposingIn(grading)).toEqual(exposing);
    const counts = VECTORS.map(
      (_, vector) => Object.values(grading.rows).filter((row) => row[vector] === '1').length,
    );
    expect(counts.join(' ')).toBe('6 7 7 10 9 8 8 8 9 8 8 8 11 8 8 1');
    expect(grading.result.faults).toMatchObject({ total: 28, detected: 25, untestable: 3 });
    expect(grading.result.faults.weightedCoverage).toBeCloseTo((100 * 1.8328037) / 2.5222973, 5);
  });

  it.each([
    [[3, 5, 10, 12], 100, []],
    [[5, 7, 10, 13], 96.8392, ['B/D']],
    [[5, 7, 10, 14], 94.2836, ['B/C']],
    [[5, 10, 11, 13], 93.4854, ['A/D']],
    [[5, 10, 11, 14], 83.0315, ['A/C']],
  ])('are covered by the complete stuck-at test %j to %d %%', (test, weighted, missed) => {
    expect(gradeOn(STUCK_INPUTS, test).result.faults.coverage).toBe(100);
    const grading = gradeOn(file, test);
    expect(missedIn(grading).slice(3)).toEqual(missed);
    expect(grading.result.defects).toMatchObject({
      gateRedundant: 3,
      withoutGateRedundant: {
        total: 25,
        detected: 25 - missed.length,
        weightedCoverage: expect.closeTo(weighted, 4),
      },
    });
  });
});

describe('20 shorts of the same function (Ubar and others, 2005)', () => {
  const { file, exposing } = tableOf(`
    A/C !(AC(B+D)) 37cd; A/D !(AD(B+C)) 37ce; B/C !(BC(A+D)) 3bcd; B/D !(BD(A+C)) 3bce;
    A/N9 A!B 012456b; B/N9 B!A 012789a; C/N9 !(A+B+D)+C!(AB+D) 14589; D/N9 !(A+B+C)+D!(AB+C) 2468a;
    A/Q A!(CD) 012456cde; B/Q B!(CD) 01289acde; C/Q C!(AB) 01345789b; D/Q D!(AB) 0234678ab; N9/Q !(AB+BCD+ACD) 3;
    A/VDD !(B+CD) 456; B/VDD !(A+CD) 89a; N9/VDD !(CD+ABD+ABC) c; Q/VDD 1 37bcdef;
    B/VSS !(CD) cde; C/VSS !(AB) 37b; Q/VSS 0 01245689a`);

  it('are exposed by the published vectors, and four act as stuck inputs', () => {
    const grading = graded(AOI22, file, VECTORS);
    expect(exposingIn(grading)).toEqual(exposing);
    const { rows } = graded(AOI22, STUCK_INPUTS, VECTORS);
    expect(['B/VDD', 'B/VSS', 'A/VDD', 'C/VSS'].map((name) => grading.rows[`U/Q ${name}`])).toEqual(
      ['B sa1', 'B sa0', 'A sa1', 'C sa0'].map((name) => rows[`U/${name}`]),
    );
  });

  it('need better vectors than stuck-at faults do, but no more', () => {
    expect(missedIn(gradeOn(file, [5, 7, 10, 13]))).toEqual(['B/D', 'N9/Q', 'N9/VDD']);
    expect(missedIn(gradeOn(file, [3, 6, 9, 12]))).toEqual([]);
  });
});

describe('bridges', () => {
  it('between a gate input and the output of another gate', () => {
    const netlist = benchOf('x1 x2 x3 x4', 'y', 'y=NAND(x1,x2); x5=NAND(x3,x4)');
    expect(onesOf(graded(netlist, 'x1 x5 wired-and', VECTORS).rows['x1/PI wired-and:x5'])).toEqual([0b1111]);
    const conditions = ['x1', 'x2'].flatMap((site) => [0, 1].map((value) => ({ site, value })));
    expect(Object.values(graded(netlist, { conditions }, ['0100', '1010', '1100']).rows)).toEqual([
      '001',
      '100',
      '001',
      '010',
    ]);
  });

  it('from an output back to an input make a latch, and are not simulated', () => {
    const netlist = benchOf('x1 x2 x3', 'y', 'p=AND(x1,x2); n=NOT(x3); y=OR(p,n)');
    const { result, warnings } = graded(netlist, 'x2 y wired-and', allVectors(3));
    expect(result.faults.total).toBe(0);
    expect(result.defects.notSimulated).toEqual({
      total: 1,
      first: [{ site: 'x2', type: 'wired-and:y', reason: 'feedback', count: 1, line: 1 }],
    });
    expect(warnings).toEqual([expect.stringMatching(/^Not simulated.*1 defect bridging/)]);
  });

  it('between two transistor stacks', () => {
    const netlist = cellOf('AO32', ['x1', 'x2', 'x3', 'x4', 'x5'], or([and([A, B, C]), and([D, E])]));
    const { rows } = graded(netlist, 'cell,defect,function\nAO32,short,(x1+x4)*(x2*x3+x5)', allVectors(5));
    expect(onesOf(rows['U/Q short'])).toEqual([0b01110, 0b10001, 0b10101, 0b11001]);
  });
});

it('one AND gate has the textbook table', () => {
  const conditions = ['A', 'B', 'Z'].flatMap((site) => [0, 1].map((value) => ({ site, value })));
  const { rows } = graded(benchOf('A B', 'Z', 'Z=AND(A,B)'), { conditions }, allVectors(2));
  expect(Object.values(rows)).toEqual(['0001', '0100', '0001', '0010', '0001', '1110']);
});

describeCorpus("the ISCAS'85 circuits", () => {
  const counts = { c499: 758, c1355: 1574, c1908: 1879, c3540: 3428, c5315: 5350 };
  it.each(Object.entries(counts))('%s has %d collapsed faults', (name, count) => {
    expect(collapsedFaults(corpusNetlist(`iscas85/${name}.bench`)).codes).toHaveLength(count);
  });
});

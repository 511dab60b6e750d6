/** Small circuits whose answers are worked out in the comments, and those that must be refused. */
import { describe, expect, it } from 'vitest';
import { grade } from '../../../src/analysis/grading/grade.ts';
import { sequenceResponses } from '../../../src/engine/sequential/good.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { STATUSES } from '../../../src/faults/status.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { patternText } from '../../../src/patterns/bit-matrix.ts';
import { benchOf, netlistOf } from '../../support/circuits.ts';
import { namesOf, stimulusOf } from '../../support/tables.ts';

/** A design with the inputs clk, a and b and the output y. A cell is `TYPE name pin=net…`, of Yosys's own types. */
function designOf(...cells) {
  const instances = cells.map((cell) => {
    const [type, name, ...pins] = cell.split(' ');
    return `\\$_${type}_ ${name} (${pins.map((pin) => `.${pin.replace('=', '(')})`).join(', ')});`;
  });
  return netlistOf(`module top(input clk, input a, input b, output y);\n${instances.join('\n')}\nendmodule`);
}

function run(netlist, rows, options = {}, faults = pinFaults(netlist)) {
  const design = compileDesign(netlist);
  const stimulus = stimulusOf(rows.split(' '));
  const { result, status, outcome } = grade(design, stimulus, faults, { mode: 'sequential', ...options });
  const responses = sequenceResponses(design, stimulus, options);
  const verdicts = namesOf(netlist, faults).map(({ index, site, type }) => [
    `${site} ${type}`,
    outcome.firstPattern[index] >= 0 ? outcome.firstPattern[index] : STATUSES[status[index]],
  ]);
  const outputs = Array.from({ length: responses.count }, (_, cycle) => patternText(responses, cycle)).join(
    ' ',
  );
  return { result, outputs, faults: Object.fromEntries(verdicts) };
}

describe('a cycle', () => {
  it('shows a stored bit one pattern later, and forgets it between segments', () => {
    const netlist = benchOf('a', 'q', 'q=DFF(a)');
    expect(run(netlist, '1 0 1 1')).toMatchObject({
      outputs: 'X 1 0 1',
      faults: { 'q/D sa0': 1, 'q/D sa1': 2, 'q/Q sa0': 1, 'q/Q sa1': 2 },
      result: { sequential: { direct: 4, throughState: 4, sA: 50, sB: 50 } },
    });
    expect(run(netlist, '1 0 1 1', { segmentLength: 2 })).toMatchObject({
      outputs: 'X 1 X 1',
      faults: { 'q/D sa1': 'undetected' },
    });
    expect(run(netlist, '1 0', { initialState: '0' })).toMatchObject({
      outputs: '0 1',
      faults: { 'q/Q sa1': 0 },
    });
  });

  it('calls a fault that keeps the state unknown possibly detected', () => {
    // With a stuck at 1, nothing ever clears the loop.
    const { outputs, faults } = run(benchOf('a', 'q', 'q=DFF(d); d=AND(a,q)'), '0 1 1');
    expect(outputs).toBe('X 0 0');
    expect(faults).toMatchObject({ 'a/PI sa1': 'possible', 'a/PI sa0': 'undetected', 'd/O sa1': 1 });
  });

  it('counts a fault on a line that is X as disturbing the state', () => {
    // The good loop stays X. It becomes known with a stuck at 0 (two faults), or any other line of it stuck (eight).
    const { result } = run(benchOf('a', 'q', 'q=DFF(d); d=AND(a,q)'), '1 1 1');
    expect(result.sequential).toMatchObject({ direct: 0, throughState: 10 });
    expect(result.faults).toMatchObject({ detected: 0, possible: 0 });
  });

  it('lets a reset act before the clock does, and ripple on', () => {
    const first = 'DFF_PN0 r C=clk R=b D=a Q=q';
    expect(run(designOf(first, 'BUF g A=q Y=y'), '111 111 010 011').outputs).toBe('X 1 0 0');
    const chained = designOf(first, 'DFF_PN0 s C=clk R=q D=a Q=y');
    expect(run(chained, '111 111 111 010').outputs).toBe('X X 1 0');
  });

  it('gives a clock no edges at either stuck value, also if it is an output', () => {
    const gated = designOf('AND g A=clk B=b Y=ck', 'DFF_P r C=ck D=a Q=y');
    expect(run(gated, '111 100 101 101', { initialState: '0' })).toMatchObject({
      outputs: '0 1 1 0',
      faults: { 'r/C sa0': 1, 'r/C sa1': 1, 'clk/PI sa1': 1, 'g/B sa1': 2 },
    });
    const forwarded = designOf('DFF_P r C=clk D=a Q=q', 'AND g A=clk B=b Y=n', 'OR h A=q B=n Y=y');
    expect(run(forwarded, '110 110', { initialState: '0' }).faults['clk/PI sa1']).toBe(1);
  });

  it('delays a slow line by one cycle', () => {
    // The good q toggles: 0 1 0 1. With D slow to fall it is 0 1 1, and with D slow to rise 0 1 0 0.
    const netlist = benchOf('a', 'q', 'q=DFF(d); d=XOR(a,q)');
    const faults = pinFaults(netlist, 'transition');
    expect(run(netlist, '1 1 1 1', { initialState: '0' }, faults).faults).toMatchObject({
      'q/D stf': 2,
      'q/D str': 3,
      'q/Q str': 1,
      'a/PI str': 'undetected',
    });
    expect(run(netlist, '1 1 1 1', { initialState: '0', segmentLength: 2 }, faults).faults['q/D stf']).toBe(
      'undetected',
    );
  });

  it('takes no patterns', () => {
    const netlist = benchOf('a', 'q', 'q=DFF(a)');
    const stimulus = { source: { kind: 'random', count: 0, seed: 1, columns: 1 }, warnings: [] };
    const { result } = grade(compileDesign(netlist), stimulus, pinFaults(netlist), { mode: 'sequential' });
    expect(result.faults.detected).toBe(0);
  });
});

describe('what cannot be simulated cycle by cycle', () => {
  const ROWS = '100 111 110';
  const RISING = 'DFF_P r C=clk D=a Q=q';
  const DECODED = [RISING, 'AND g A=q B=b Y=rst', 'DFF_PP0 s C=clk R=rst D=a Q=y'];

  it.each([
    ['latches', /Latches .*: l\./, ['DLATCH_P l E=clk D=a Q=y']],
    ['derived-clock', /clock is no input.*: s\./, [RISING, 'DFF_P s C=q D=b Q=y']],
    ['clock-as-data', /: s\./, ['XOR g A=clk B=a Y=d', 'DFF_P s C=clk D=d Q=y']],
    ['mixed-edges', /second edge.*: s\./, [RISING, 'DFF_N s C=clk D=q Q=y']],
    ['racing-reset', /glitch.*: s\./, DECODED],
    ['racing-reset', /resets itself/, ['AND g A=y B=b Y=rst', 'DFF_PP0 s C=clk R=rst D=a Q=y']],
  ])('is refused as %s', (code, detail, cells) => {
    expect(() => run(designOf(...cells), ROWS)).toThrow(
      expect.objectContaining({ kind: 'input', code, message: expect.stringMatching(detail) }),
    );
  });

  it.each([
    [
      'a latch and a derived clock that reach no output',
      ['DFF_P r C=clk D=a Q=y', 'DLATCH_P l E=y D=a Q=m', 'DFF_P s C=y D=m Q=n'],
      ROWS,
      'X 0 1',
    ],
    ['a clock that is tied off', ["DFF_P r C=1'b0 D=a Q=y"], ROWS, 'X X X'],
    [
      'a falling edge that feeds a rising one',
      ['DFF_N r C=clk D=a Q=q', 'DFF_P s C=clk D=q Q=y'],
      ROWS,
      'X X 0',
    ],
    [
      'a reset from either of two signals',
      [RISING, 'OR g A=q B=b Y=rst', DECODED[2]],
      '101 110 100 100',
      '0 0 0 0',
    ],
    ['a decoded reset whose other signal is steady', DECODED, '101 111 111', 'X 0 0'],
    [
      'a reset behind a steady multiplexer',
      [RISING, 'MUX g A=q B=a S=b Y=rst', DECODED[2]],
      '100 110 110',
      'X 0 0',
    ],
  ])('does not include %s', (_, cells, rows, outputs) => {
    expect(run(designOf(...cells), rows).outputs).toBe(outputs);
  });

  it('includes faults with a condition', () => {
    const netlist = benchOf('a', 'q', 'q=DFF(a)');
    const stuckAt = pinFaults(netlist);
    expect(() => run(netlist, '0 1', {}, { ...stuckAt, model: 'defect' })).toThrow(/fault-free values/);
    const conditional = [{ type: 'sa0', effects: [] }];
    expect(() => run(netlist, '0 1', {}, { ...stuckAt, conditional })).toThrow(/inside cells/);
  });
});

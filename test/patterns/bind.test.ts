import { describe, expect, it } from 'vitest';
import { bindPatterns } from '../../src/patterns/bind.ts';
import { columnKey, randomWord } from '../../src/patterns/random.ts';
import { materialise } from '../../src/patterns/source.ts';
import { randomCircuit } from '../support/circuits.ts';
import { bound, counter, gates, inText, refusal, rowsOf, scanDesign } from '../support/patterns.ts';

const generated = (netlist, patterns, options) => inText(bindPatterns(netlist, patterns, options));

describe('generated patterns', () => {
  it('are pinned', () => {
    const words = [
      [1, 0, 0],
      [1, 0, 1],
      [1, 2, 0],
      [7, 1000, 1000000],
    ].map(([seed, column, word]) => (randomWord(columnKey(seed, column), word) >>> 0).toString(16));
    expect(words).toEqual(['54e31c73', '63417774', '86f24317', 'aed95e24']);
    expect(generated(gates(), { random: { count: 6 } }).values).toEqual([
      '101',
      '111',
      '001',
      '000',
      '111',
      '100',
    ]);
  });

  it('are the same from any starting point, and differ by seed', () => {
    const { source } = bindPatterns(gates(), { random: { count: 100, seed: 5 } });
    expect(rowsOf(materialise(source, 64))).toEqual(rowsOf(source).slice(64));
    expect(generated(gates(), { random: { count: 100, seed: 6 } }).values).not.toEqual(rowsOf(source));
  });

  it('count through the columns that are not held', () => {
    expect(generated(gates(), { exhaustive: {} }, { hold: { b: 'X' } }).values).toEqual([
      '0X0',
      '0X1',
      '1X0',
      '1X1',
    ]);
    const { values } = generated(randomCircuit(1), { exhaustive: {} });
    expect(values).toEqual(values.map((_, number) => number.toString(2).padStart(7, '0')));
  });

  it('pulse the clock, and warn if it is held at rest', () => {
    const hold = { rstn: '1', se: '0' };
    const { values, warnings } = generated(scanDesign(), { exhaustive: {} }, { mode: 'sequential', hold });
    expect([values.length, values[5], warnings]).toEqual([16, '1100101', []]);
    expect(generated(scanDesign(), { random: { count: 1 } }, { hold: { clk: '0' } }).warnings).toEqual([
      expect.stringMatching(/no pattern pulses.*clk/),
    ]);
  });

  it.each([{ random: { count: 70 } }, { exhaustive: {} }])('launch %j with the same inputs', (patterns) => {
    const { values, launch } = generated(scanDesign(), patterns, {
      launchOnCapture: true,
      hold: { r0: 'X', se: '0' },
    });
    expect(launch).toEqual(values.map((row) => row.slice(0, 7)));
  });

  it.each([
    [{ exhaustive: {} }, {}, 'too-many-patterns'],
    [{ random: { count: 0 } }, {}, 'bad-patterns'],
    [{ constructor: {} }, {}, 'bad-patterns'],
    [{ random: { count: 1 } }, { hold: { nothing: '1' } }, 'unknown-column'],
    [{ random: { count: 1 } }, { ignoreOutputs: ['nothing'] }, 'unknown-output'],
    [{ random: { count: 1 } }, { launchOnCapture: true, mode: 'sequential' }, 'conflicting-options'],
  ])('refuse %j with %j', (patterns, options, code) => {
    expect(refusal(() => bindPatterns(randomCircuit(1, { inputs: 31 }), patterns, options)).code).toBe(code);
  });
});

describe('pattern files', () => {
  it('get a missing clock pulsed, held columns filled, and the others X', () => {
    const { values, warnings } = bound(scanDesign(), 'a[0],r0,se\n1,0,0\n', { hold: { rstn: '1' } });
    expect(values).toEqual(['110XXX10XXXX']);
    expect(warnings).toEqual(
      [/pulsed.*clk/, /X: si1, si2, a\[1\]\./, /X: r\[1\], r2/].map((text) => expect.stringMatching(text)),
    );
  });

  it('are warned of if they never pulse a clock', () => {
    expect(bound(scanDesign(), '010000000000\n').warnings).toEqual([
      expect.stringMatching(/no pattern pulses.*clk/),
    ]);
  });

  it('may leave the clock out of their cycles', () => {
    expect(bound(scanDesign(), '100001 011\n', { mode: 'sequential' })).toMatchObject({
      values: ['1100001'],
      expected: ['011'],
    });
  });

  it('mask a point with X, but not by leaving it out', () => {
    expect(bound(gates(), 'a,b,c,y\n1,1,1,X\n0,0,0,0\n')).toMatchObject({
      expected: ['XX', '0X'],
      strobes: ['01', '11'],
    });
    expect(bound(gates(), '111 10\n').strobes).toBeUndefined();
  });

  it('tell a flip-flop from the output and the next state of its name', () => {
    const stimulus = bound(counter(), 'q/D,q/PO,q,r,a\n1,0,0,0,1\n', {
      ignoreOutputs: ['r/D', 'q', 'q/PO'],
      launchOnCapture: true,
    });
    expect(stimulus).toMatchObject({ values: ['100'], launch: ['1'], expected: ['0X1X'], ignored: [0, 3] });
  });

  it.each([
    ['1\n', {}, /needs 3: 1 input, then 2 flip-flops.*"sequential"/],
    ['101\n', { mode: 'sequential' }, /needs 1.*"scan"/],
    ['a,r\n1,1\n', { mode: 'sequential' }, /"r".*"scan"/],
    ['101\n', { hold: { a: '1' } }, /gives its values/],
  ])('refuse %j with %j', (text, options, message) => {
    expect(refusal(() => bound(counter(), text, options)).message).toMatch(message);
  });
});

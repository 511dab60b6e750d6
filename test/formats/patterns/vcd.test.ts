import { describe, expect, it } from 'vitest';
import { netlistOf } from '../../support/circuits.ts';
import { bound, patternsOf, refusal, rowsOf, scanDesign } from '../../support/patterns.ts';
import { EXTENDED_VCD } from './samples.ts';

const instance = (name, variables) => `$scope module ${name} $end ${variables} $upscope $end\n`;
const PORTS = '$var wire 1 ! clk $end $var wire 3 " d [2:0] $end $var wire 1 # \\e[0] $end';
const CHANGES = '#0 1! b1 " 0# #1 0! #2 bx0 " 1! #3 0! 1# #4 1! #5 b110 " #6 0!';
const dump = (inner = instance('dut', PORTS), changes = CHANGES) =>
  `${instance('tb', `$var reg 1 ! clk $end $var reg 1 $ tick $end ${inner}`)}\n$enddefinitions $end\n${changes}`;

describe('VCD', () => {
  it('samples the design in a testbench just before each rising edge', () => {
    const { values, warnings } = patternsOf(dump());
    expect(values.names).toEqual(['clk', 'd[2]', 'd[1]', 'd[0]', 'e[0]']);
    expect(rowsOf(values.bits)).toEqual(['10010', '1XX01']);
    expect(warnings).toEqual([expect.stringContaining('"tb.dut"')]);
  });

  it('samples at falling edges, by a clock from another scope', () => {
    const { values, warnings } = patternsOf(dump(), { edge: 'falling', scope: '/tb/dut', clock: 'tb.clk' });
    expect(rowsOf(values.bits)).toEqual(['00010', '0XX00', '01101']);
    expect(warnings).toEqual([]);
  });

  it.each([
    [dump(instance('one', PORTS) + instance('two', PORTS)), {}, 'unknown-scope', 'tb.one, tb.two'],
    [dump(), { scope: 'cpu' }, 'unknown-scope', 'tb, tb.dut'],
    [
      dump(instance('dut', PORTS.replace('clk', 'clk_a').replace('\\e[0]', 'clk_b'))),
      {},
      'unknown-clock',
      'clk_a, clk_b',
    ],
    [dump(), { clock: 'tb.tick' }, 'no-patterns', 'no rising edge'],
    [dump(undefined, '#0 b1010 "'), {}, 'bad-value', '3 bits'],
    [dump(undefined, '#0 1?'), {}, 'syntax', 'no declared signal'],
    [dump(instance('dut', `${PORTS} $var wire 999999999 % w $end`)), {}, 'too-many-columns', 'bits'],
  ])('says what to do about dump %#', (text, options, code, remedy) => {
    expect(refusal(() => patternsOf(text, options))).toMatchObject({
      code,
      message: expect.stringContaining(remedy),
    });
  });

  it('gives a reset between two edges a cycle of its own', () => {
    expect(
      bound(scanDesign(), EXTENDED_VCD, { mode: 'sequential', hold: { si1: '0', si2: '0' } }),
    ).toMatchObject({
      values: ['0000010', '1100010', '1100011'],
      expected: ['XXX', '01X', '01X'],
      strobes: ['000', '111', '111'],
    });
  });

  it('refuses a design that another signal of the dump clocks', () => {
    const netlist = netlistOf(
      'module m(input clk, \\e[0] , output q); DFF_X1 r(.D(clk), .CK(\\e[0] ), .Q(q)); endmodule',
    );
    expect(refusal(() => bound(netlist, dump(), { mode: 'sequential' })).code).toBe('several-clocks');
  });
});

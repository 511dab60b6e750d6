import { describe, expect, it } from 'vitest';
import { faultName, pinFaults } from '../../src/faults/fault-set.ts';
import { compileModel } from '../../src/model/compile.ts';
import { lineFault } from '../../src/model/model.ts';
import { netlistOf } from '../support/circuits.ts';

/** The faults that are simulated as their opposites. */
function turned(cells, model = 'stuck-at') {
  const netlist = netlistOf(`module m(input clk, en, d, output q, r); ${cells} endmodule`);
  const faults = pinFaults(netlist, model);
  const compiled = compileModel(netlist);
  return [...faults.codes].flatMap((code, index) => {
    const { site, type } = faultName(netlist, faults, index);
    return lineFault(compiled, code, model) === (compiled.siteLine[code >> 1] ^ (code & 1))
      ? []
      : `${site} ${type}`;
  });
}

const GATED =
  'NAND2_X1 g(.A1(clk), .A2(en), .ZN(n)); INV_X1 i(.A(n), .ZN(ck)); DFF_X1 f(.D(d), .CK(ck), .Q(q));';
const BEHIND_THE_PORT = ['g/A1 sa1', 'g/ZN sa0', 'i/A sa0', 'i/ZN sa1', 'f/CK sa1'];

describe('a clock stuck at its pulse level', () => {
  it('is stuck at idle, through inverters and gates, but its enable is not', () => {
    expect(turned(GATED)).toEqual(['clk/PI sa1', ...BEHIND_THE_PORT]);
  });

  it.each(['BUF_X1 b(.A(clk), .Z(r));', 'DLH_X1 l(.D(d), .G(clk), .Q(r));'])(
    'keeps its level where it feeds %s',
    (cell) => {
      expect(turned(GATED + cell)).toEqual(BEHIND_THE_PORT);
    },
  );

  it('concerns no transition fault', () => {
    expect(turned(GATED, 'transition')).toEqual([]);
  });
});

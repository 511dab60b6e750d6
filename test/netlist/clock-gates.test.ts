import { expect, it } from 'vitest';
import { findClocks } from '../../src/netlist/clocks.ts';
import { columnNames } from '../../src/netlist/netlist.ts';
import { Reference } from '../reference/simulator.ts';
import { netlistOf } from '../support/circuits.ts';

const gated = (gate) =>
  netlistOf(`module m (input en, ck, d, output q); ${gate} DFF_X1 r (.D(d), .CK(g), .Q(q)); endmodule`);
const LATCH = 'DLL_X1 l (.D(en), .GN(ck), .Q(held)); and (g, held, ck);';

it.each([
  ['an integrated gate', 'CLKGATE_X1 l (.CK(ck), .E(en), .GCK(g));'],
  ['a latch and an AND', LATCH],
  [
    'two gates in a row',
    'CLKGATE_X1 l (.CK(h), .E(en), .GCK(g)); DLL_X1 k (.D(en), .GN(ck), .Q(n)); and (h, n, ck);',
  ],
])('lets the enable of %s through', (_, gate) => {
  const netlist = gated(gate);
  expect(columnNames(netlist)).toEqual(['en', 'ck', 'd', 'r']);
  expect(findClocks(netlist).clocks).toEqual([{ input: 1, idle: 0 }]);
  expect(new Reference(netlist).responses(['1110', '0110', '1010'])).toEqual(['01', '00', '00']);
  expect(netlist.warnings.at(-1)).toMatch(/simulated as transparent: l/);
});

it('cuts a latch that also feeds data', () => {
  const netlist = gated(`${LATCH} DFF_X1 s (.D(held), .CK(ck));`);
  expect(columnNames(netlist)).toContain('l');
  expect(netlist.warnings.at(-1)).toMatch(/1 latch is cut like a flip-flop.*: l\./);
});

it('cuts a latch that would close a loop if it were open', () => {
  const netlist = gated('CLKGATE_X1 k (.CK(ck), .E(g), .GCK(g));');
  expect(columnNames(netlist)).toContain('k');
});

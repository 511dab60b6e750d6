import { describe, expect, it } from 'vitest';
import { columnNames } from '../../../../src/netlist/netlist.ts';
import { Reference } from '../../../reference/simulator.ts';
import { cellsOf, libraryOf, summaryOf } from '../../../support/cells.ts';
import { netlistOf } from '../../../support/circuits.ts';
import { DESIGN, MODELS } from './samples.ts';

const names = (ports) => ports.map(({ name }) => name).join(' ');
const responses = (netlist, ...rows) => new Reference(netlist).responses(rows);
const moduleOf = (ports, body, options) => netlistOf(`module m (${ports});\n${body}\nendmodule`, options);

describe('a design with hierarchy', () => {
  const netlist = netlistOf(DESIGN);

  it('has its ports in the order of their declarations', () => {
    expect(netlist.name).toBe('sum');
    expect(columnNames(netlist).join(' ')).toBe('clk oe a[1] a[0] b[1] b[0] bus out/r[1] out/r[0]');
    expect(names(netlist.outputs)).toBe('y[1] y[0] carry.out bus');
    expect(netlist.verilog).toEqual({ buses: ['a', 'b', 'y'], instances: ['low/', 'high/', 'out/'] });
  });

  it('names cells by their path, and nets from the highest level', () => {
    expect(cellsOf(netlist)).toEqual([
      'low/fa FA_X1 A=a[0] B=b[0] CI=c[0] CO=c[1] S=s[1]',
      'high/fa FA_X1 A=a[1] B=b[1] CI=c[1] CO=c[2] S=s[0]',
      'out/r[1] DFF_X1 D=s[0] CK=clk Q=y[1]',
      'out/r[0] DFF_X1 D=s[1] CK=clk Q=y[0]',
      'carry.out assign I1=oe I2=c[2] I3=a[0] I4=a[1] O=carry.out',
      'drive BUFIF1 I1=y[0] I2=oe O=bus',
    ]);
  });

  it('adds', () => {
    // 3 + 2 = 1 with a carry.
    expect(responses(netlist, '111110101')).toEqual(['011101']);
  });

  it('takes the top module that is asked for', () => {
    expect(cellsOf(netlistOf(DESIGN, { top: 'slice' }))).toHaveLength(1);
  });

  it('follows `ifdef, `elsif and `undef', () => {
    const body =
      '`define B\n`ifdef A\n not (y, a);\n`elsif B\n`undef B\n`ifndef B\n buf g (y, a);\n`endif\n`else\n and (y, a);\n`endif';
    expect(cellsOf(moduleOf('input a, output y', body))).toEqual(['g BUF I1=a O=y']);
  });

  it('sets parameters by position and by defparam', () => {
    const text = `module pick (a, y); parameter N = 0; localparam M = N * 2; input [7:0] a; output y; not (y, a[M]); endmodule
      module m (input [7:0] a, output y, z); pick #(1) p (a, y); pick q (a, z); defparam q.N = 3; endmodule`;
    expect(cellsOf(netlistOf(text))).toEqual(['p/y NOT I1=a[2] O=y', 'q/y NOT I1=a[6] O=z']);
  });

  it('reads ports that are concatenations, and warns of one that is connected too narrowly', () => {
    const text = `module inner (.p({h, l}), y); input h, l; output y; and g (y, h, l); endmodule
      module m (input [1:0] a, output y, z); inner i (.p(a), .y(y)), j (.p(a[0]), .y(z)); endmodule`;
    const netlist = netlistOf(text);
    expect(cellsOf(netlist)).toEqual(['i/g AND I1=a[1] I2=a[0] O=y', 'j/g AND I1=j/h I2=a[0] O=z']);
    expect(netlist.warnings[0]).toMatch(/"j.p" has 2 bits, but is connected to 1/);
  });

  it('says that it does not follow `include', () => {
    expect(netlistOf(`\`include "cells.v"\n${DESIGN}`).warnings[0]).toBe(
      'Included files are not read: "cells.v".',
    );
  });

  it('passes over a test bench', () => {
    const bench = 'module bench; reg a; initial begin a = 0; #5 $finish; end sum dut (.oe(a)); endmodule';
    expect(netlistOf(`${bench}\n${DESIGN}`).name).toBe('sum');
  });
});

describe('primitives', () => {
  it('are named after their net when they have no name', () => {
    const netlist = moduleOf(
      'input a, b, output y, z, w',
      'nand (n, a, b); not (y, z, n); bufif0 (w, a, b); notif1 (w, a, b);',
    );
    expect(cellsOf(netlist)).toEqual([
      'n NAND I1=a I2=b O=n',
      'y NOT I1=n O1=y O2=z',
      'w BUFIF0 I1=a I2=b O=w',
      'w#2 NOTIF1 I1=a I2=b O=w',
    ]);
    expect(responses(netlist, '10', '11', '1X')).toEqual(['001', '110', 'XXX']);
  });

  it('come in arrays that share narrow connections and split wide ones', () => {
    const netlist = moduleOf('input [1:0] a, input e, output [0:1] y', 'and g[5:4] (y, a, e);');
    expect(cellsOf(netlist)).toEqual(['g[5] AND I1=a[1] I2=e O=y[0]', 'g[4] AND I1=a[0] I2=e O=y[1]']);
  });

  it('pull a net only if nothing else drives it', () => {
    const netlist = moduleOf(
      'input a, e, output y, z, w',
      'pullup (y); pulldown (z); bufif1 (z, a, e); tri0 w;',
    );
    expect(responses(netlist, '11', '10')).toEqual(['110', '1X0']);
    expect(netlist.warnings).toEqual([expect.stringMatching(/Pull-ups .* float: z\./)]);
  });

  it('may be spelled in capitals, with a warning', () => {
    const netlist = moduleOf('input a, output y', 'NOT g (y, a);');
    expect(cellsOf(netlist)).toEqual(['g NOT I1=a O=y']);
    expect(netlist.warnings).toEqual(['NOT is not defined, and is read as the primitive not.']);
  });
});

describe('assign', () => {
  it('adds no cell for an alias or a constant', () => {
    const netlist = moduleOf('input [1:0] a, output [5:0] y', "assign y = {a[0], {2{a[1]}}, 3'b1xz};");
    expect(netlist.cellNames).toEqual([]);
    expect(responses(netlist, '10')).toEqual(['0111XX']);
  });

  it('makes one cell for each bit of an expression, with a pin for each net', () => {
    const netlist = moduleOf('input [1:0] a, input b, output [1:0] y', 'assign y = ~(a & {2{b}}) | a;');
    expect(cellsOf(netlist)).toEqual(['y[1] assign I1=a[1] I2=b O=y[1]', 'y[0] assign I1=a[0] I2=b O=y[0]']);
    expect(netlist.types.map((type) => summaryOf(type))).toEqual(['O=!(I1&I2)|I1']);
  });

  it('is a three-state driver where a branch is z', () => {
    const netlist = moduleOf('input a, b, s, t, output y', "assign y = s ? a : 1'bz, y = t ? 'bz : b;");
    expect(responses(netlist, '1011', '1000', '1001', '1010')).toEqual(['1', '0', 'X', 'X']);
  });

  it('may stand in a connection', () => {
    const netlist = moduleOf('input a, b, output y', 'NAND2_X1 u (.A1(a ^ b), .A2(1), .ZN(y));');
    expect(cellsOf(netlist)).toEqual(['u.A1 assign I1=a I2=b O=u.A1', "u NAND2_X1 A1=u.A1 A2=1'b1 ZN=y"]);
  });

  it('takes a long chain of one operator', () => {
    const netlist = moduleOf('input a, b, output y', `assign y = a${' ^ b'.repeat(5001)};`);
    expect(responses(netlist, '10', '11')).toEqual(['1', '0']);
  });

  it('takes a long chain of conditions', () => {
    const netlist = moduleOf('input a, b, s, output y', `assign y = ${'s ? a : '.repeat(150)}b;`);
    expect(responses(netlist, '101', '100', '11X', '10X')).toEqual(['1', '0', '1', 'X']);
  });

  it('treats the names of built-in properties as any other', () => {
    const netlist = moduleOf('input __proto__, output constructor', 'assign constructor = ~__proto__;');
    expect(cellsOf(netlist)).toEqual(['constructor assign I1=__proto__ O=constructor']);
  });
});

it('takes an inout for what its drivers make it', () => {
  const netlist = moduleOf('inout i, o, both', 'not (o, i); bufif1 (both, i, i);');
  expect([names(netlist.inputs), names(netlist.outputs)]).toEqual(['i both', 'o both']);
});

describe('the ISCAS dff', () => {
  const ports = 'module dff (CK, Q, D); input CK, D; output Q;';
  it.each([
    ['behavioural', `${ports} reg Q; always @(posedge CK) Q <= D; endmodule`, 'c, q, d', 'CK=c D=d Q=q'],
    [
      'at switch level',
      `${ports} trireg m; nmos (m, D, CK); not (Q, m); endmodule`,
      'c, q, d',
      'CK=c D=d Q=q',
    ],
    ['empty', `${ports} endmodule`, 'c, q, d', 'CK=c D=d Q=q'],
    ['undefined', '', 'c, q, d', 'CK=c D=d Q=q'],
    ['without a clock', '', 'q, d', 'D=d Q=q'],
    ['connected by name', '', '.q(q), .d(d), .clk(c)', 'clk=c d=d q=q'],
  ])('is one flip-flop when %s', (_, definition, connections, pins) => {
    const netlist = netlistOf(
      `${definition} module m (input c, d, output q); dff r (${connections}); endmodule`,
    );
    expect(cellsOf(netlist)).toEqual([`r dff ${pins}`]);
    expect(responses(netlist, '110')).toEqual(['01']);
  });
});

describe('cells', () => {
  const top = 'module m (input a, b, output y); AOI22 u (y, a, b, a, b); select s (n, a, b, y); endmodule';
  const expected = ['u AOI22 A=a B=b C=a D=b Y=y', 's select a=a b=b s=y y=n'];

  it('may be modelled in the netlist file or in a library', () => {
    expect(cellsOf(netlistOf(MODELS + top))).toEqual(expected);
    expect(cellsOf(netlistOf(top, { libraries: [libraryOf(MODELS)] }))).toEqual(expected);
  });

  it('take their port order from a declaration in the netlist', () => {
    const stub = 'module INV_X1 (ZN, A); output ZN; input A; endmodule';
    const netlist = netlistOf(`${stub} module m (input a, output y); INV_X1 u (y, a); endmodule`);
    expect(cellsOf(netlist)).toEqual(['u INV_X1 A=a ZN=y']);
  });

  it('warn when their port order is assumed', () => {
    expect(moduleOf('input a, output y', 'INV_X1 u (a, y);').warnings[0]).toMatch(/by position.* A, ZN\./);
  });

  it('are left out when they have no logic, and so are supply pins', () => {
    const body = `sky130_fd_sc_hd__tapvpwrvgnd_1 t (); sky130_fd_sc_hd__diode_2 d (.DIODE(a)); SPACER f (.VDD(p));
      sky130_fd_sc_hd__inv_2 u (.A(a), .Y(y), .VPWR(p), .VGND(g));`;
    expect(cellsOf(moduleOf('input a, output y', body))).toEqual(['u sky130_fd_sc_hd__inv_2 A=a Y=y']);
  });

  it('drive the nets that nothing else drives when they are black boxes', () => {
    const netlist = moduleOf(
      'input a, output y',
      'wire [1:0] n; RAM r (.Q(n), .A(a)); and (y, n[0], n[1], a);',
      { blackBox: true },
    );
    expect(cellsOf(netlist)[0]).toBe('r RAM A=a Q[1]=n[1] Q[0]=n[0]');
    expect(responses(netlist, '0', '1')).toEqual(['0', 'X']);
    expect(netlist.warnings).toEqual(['Black boxes, whose outputs are simulated as X: RAM.']);
  });

  it('keep their declared directions as black boxes', () => {
    const text =
      'module IP (input i, output o); endmodule module m (output y); IP b (n, y), a (1, n); endmodule';
    const netlist = netlistOf(text, { blackBox: true });
    expect(netlist.types.map((type) => summaryOf(type))).toEqual(['o=X']);
  });
});

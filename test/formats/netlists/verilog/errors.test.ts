import { describe, expect, it } from 'vitest';
import { readNetlist } from '../../../../src/formats/netlists/index.ts';
import { refusalOf } from '../../../support/cells.ts';
import { netlistOf } from '../../../support/circuits.ts';
import { fuzz } from '../../../support/fuzz.ts';
import { DESIGN, MODELS } from './samples.ts';

const inModule = (body) => `module m (input a, input [3:0] b, output y);\n${body}\nendmodule`;
const refusal = (text, options) => refusalOf(() => netlistOf(text, options));
const times = (count, line) => Array.from({ length: count }, (_, k) => line(k)).join('\n');

/** Each level holds two of the level below. */
const doubling = (levels, leaf) =>
  `module l0 (input a); ${leaf} endmodule
  ${times(levels, (k) => `module l${k + 1} (input a); l${k} p (a), q (a); endmodule`)}`;

describe('bad Verilog', () => {
  it.each([
    ['not (y, a)', 'syntax', /Expected ";", but found "endmodule"/, 3],
    ['/* open', 'syntax', /comment is never closed/, 2],
    ['`ifdef A', 'syntax', /no `endif/, 2],
    ['assign y = `ONE;', 'undefined-macro', /`ONE/, 2],
    ["assign y = 2'b12;", 'syntax', /not a constant/, 2],
    ['assign y = b[4];', 'bad-select', /\[4\] does not lie within "b\[3:0\]"/, 2],
    ['assign y = b[0:1];', 'bad-select', /in its direction/, 2],
    ['assign y = a[0];', 'bad-select', /not declared as a bus/, 2],
    ['wire [1:0] b;', 'duplicate-name', /two different ranges/, 2],
    ['input c;', 'bad-port', /not in the port list/, 2],
    ['and (y, a, b);', 'width-mismatch', /has 1 bit, but is connected to 4/, 2],
    ['bufif1 (y, a);', 'wrong-pin-count', /takes 3 terminals/, 2],
    ['INV_X1 u (a, y, a);', 'wrong-pin-count', /has 2 ports/, 2],
    ['INV_X1 u (.A(a), .A(a));', 'unknown-pin', /connected twice/, 2],
    ['not (y, a);\nassign y = ~a;', 'multiple-drivers', /"y" has two drivers/, 3],
    ['not g (y, a);\nnot g (n, a);', 'duplicate-name', /Two cells are named "g"/, 3],
    ['nand (y, y, a);', 'combinational-loop', /y/, 2],
    ['tran (y, a);', 'switch-level', /"tran"/, 2],
    ['m again (a, b, y);', 'recursive-module', /m > m/, 2],
  ])('%j is refused', (body, code, message, line) => {
    expect(refusal(inModule(body))).toMatchObject({ code, line, message: expect.stringMatching(message) });
  });

  it('names a file that is cut short', () => {
    expect(refusal('module m (input a, output y);\nnot (y, a);').message).toMatch(/ends where "endmodule"/);
  });

  it('lists all unknown cells at once', () => {
    const { code, message } = refusal(
      inModule('FOO f (.A(a), .Y(n));\nBAR b1 (n, y);\nINV_X1 u (.IN(a));\nFOO g (a);'),
    );
    expect(code).toBe('unknown-cell');
    expect(message).toMatch(/3 cells: FOO, BAR, INV_X1\. .*blackBox/);
  });

  it('asks for the top module when there is a choice', () => {
    const text = times(2, (k) => `module m${k} (input a, output y); not (y, a); endmodule`);
    expect(refusal(text).message).toMatch(/could be the top: m0, m1/);
    expect(refusal(text, { top: 'm2' }).message).toMatch(/Set top to one of m0, m1/);
  });

  it('suggests that a library be sent as one', () => {
    expect(refusal(MODELS).message).toMatch(/cell library/);
  });
});

describe('RTL', () => {
  it.each([
    ['reg y; always @(posedge a) y <= b[0];', 'an always block'],
    ['always @* case (b) 0: y = a; endcase', 'an always block'],
    ['assign y = b + a;', 'the operator +'],
    ['assign y = b[a];', 'an index'],
    ['assign y = parity(b);', 'a call of "parity"'],
    ['reg [3:0] memory [0:7];', 'the array "memory"'],
    ['generate endgenerate', 'the keyword "generate"'],
  ])('%j is refused with the Yosys command', (body, construct) => {
    const { code, message, line } = refusal(inModule(body));
    expect({ code, line }).toEqual({ code: 'not-structural', line: 2 });
    expect(message).toContain(construct);
    expect(message).toContain("yosys -p 'read_verilog -sv design.v; synth -flatten -top m;");
  });

  it('is refused in a submodule too', () => {
    const inner =
      'module r (input c, input [3:0] d, output reg [3:0] q);\nalways @(posedge c) q <= d; endmodule';
    expect(refusal(`${inner}\n${inModule('r u (a, b, y);')}`)).toMatchObject({
      code: 'not-structural',
      line: 2,
    });
  });
});

describe('a small file that asks for much work', () => {
  it.each([
    ['nested parentheses', inModule(`assign y = ${'('.repeat(1e5)}a;`), 'too-deep'],
    ['nested operators', inModule(`assign y = a${' == a'.repeat(1e4)};`), 'too-deep'],
    ['nested indices', inModule(`assign y = ${'b['.repeat(1e4)};`), 'too-deep'],
    ['a recursive macro', inModule('`define A `A\n`A'), 'too-deep'],
    [
      'doubling macros',
      `\`define M0 ;\n${times(50, (k) => `\`define M${k + 1} \`M${k} \`M${k}`)}\n\`M50 module`,
      'too-wide',
    ],
    ['a wide bus', inModule('wire [2000000000:0] w;'), 'too-wide'],
    ['a wide replication', inModule('assign y = {1000000000{a}};'), 'too-wide'],
    ['a wide array', inModule('not g[999999999:0] (y, a);'), 'too-wide'],
    [
      'doubling multiplexers',
      inModule(`assign y = ${'('.repeat(90)}a${' ? a : y)'.repeat(90)};`),
      'too-wide',
    ],
    ['a deep hierarchy', doubling(5000, 'not (y, a);'), 'too-deep'],
    ['doubling gates', doubling(60, 'not (y, a);'), 'too-many-gates'],
    ['doubling empty modules', doubling(60, ''), 'too-wide'],
  ])('is refused: %s', (_, text, code) => {
    expect(refusal(text).code).toBe(code);
  });

  it('is held to maxGates before it is flattened', () => {
    expect(refusal(doubling(20, 'not (y, a);'), { maxGates: 1e6 })).toMatchObject({ kind: 'limit' });
  });
});

it.each([
  ['a design', DESIGN],
  [
    'models beside a design',
    `${MODELS}module m (input a, c, output y); GATE g (k, c, a); SCANFF r (y, , a, a, a, k, a); PLAIN p (k, a, a, a, z); endmodule`,
  ],
])('survives mutations of %s', (_, sample) => {
  const { accepted, refused } = fuzz(sample, (file) => readNetlist(file, { blackBox: true, maxGates: 1e5 }), {
    runs: 120,
  });
  expect(Math.min(accepted, refused)).toBeGreaterThan(0);
});

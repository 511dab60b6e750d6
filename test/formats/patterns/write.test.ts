import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { readPatterns } from '../../../src/formats/patterns/index.ts';
import { PATTERN_WRITERS, writePatterns } from '../../../src/formats/patterns/write.ts';
import { InputFile } from '../../../src/formats/text.ts';
import { bindPatterns } from '../../../src/patterns/bind.ts';
import { matrixFromText } from '../../../src/patterns/bit-matrix.ts';
import { benchOf, netlistOf, randomCircuit, randomRows } from '../../support/circuits.ts';
import {
  bound,
  counter,
  gates,
  goodResponses,
  inText,
  patternsOf,
  refusal,
  SCAN_DESIGN,
  scanDesign,
} from '../../support/patterns.ts';
import { SCAN_FAN, SCAN_STIL } from './samples.ts';

const random = (count) => ({ random: { count } });

function written(format, netlist, patterns, options = {}) {
  const stimulus = bindPatterns(netlist, patterns, options);
  const responses = goodResponses(netlist, stimulus);
  const text = [...writePatterns(format, netlist, stimulus, matrixFromText(responses))].join('');
  return { stimulus, responses, text };
}

const ODD = ['+a', '-b', '@c', "'+d", '_pi', '__proto__', 'x;y', "o'k", '0', '1'];
const oddNames = () =>
  netlistOf(`${ODD.map((name) => `INPUT(${name})\n`).join('')}OUTPUT(+a)\nOUTPUT(y)\ny=XOR(${ODD})`);
const wide = () => randomCircuit(2, { inputs: 1100 });

describe.each(PATTERN_WRITERS.map(({ name }) => name))('%s reads back', (format) => {
  it.each([
    ['more than one stretch', gates(), random(1100), {}],
    [
      'X and an ignored output',
      gates(),
      patternsOf(randomRows(1, 3, 40, 0.2).join('\n')),
      { ignoreOutputs: ['z'] },
    ],
    ['flip-flops and no chain', counter(), random(40), {}],
    ['a launch and no chain', counter(), random(40), { launchOnCapture: true }],
    ['clocked flip-flops', randomCircuit(1, { flipFlops: 4, cells: true }), random(40), {}],
    ['cycles', scanDesign(), random(40), { mode: 'sequential' }],
    ['chains with inversions and launches', scanDesign(), patternsOf(SCAN_STIL), {}],
    ['chains and a held flip-flop', scanDesign(), patternsOf(SCAN_FAN), { hold: { spare: '1' } }],
    ['odd names', oddNames(), random(5), {}],
    ['wide rows', wide(), random(2), {}],
  ])('with %s', (_, netlist, patterns, options) => {
    const { stimulus, responses, text } = written(format, netlist, patterns, options);
    const { values, launch, strobes, ignored, chains } = inText(stimulus);
    const looks = (pattern, point) => strobes?.[pattern][point] !== '0' && !ignored?.includes(point);
    const expected = responses.map((row, pattern) =>
      row.replace(/./g, (value, point) => (looks(pattern, point) ? value : 'X')),
    );

    expect(readPatterns(new InputFile(text)).format).toBe(format);
    const again = bound(netlist, text, { mode: options.mode });
    expect(again).toMatchObject({ values, launch, expected });
    expect(again.chains).toEqual(chains);
    const known = expected.map((row) => row.replace(/./g, (value) => (value === 'X' ? '0' : '1')));
    expect(again.strobes).toEqual(known.join('').includes('0') ? known : undefined);
  });
});

describe('writers', () => {
  it('start no CSV cell like a formula', () => {
    const [headings] = parse(written('csv', oddNames(), random(1)).text);
    expect(headings.slice(0, 5)).toEqual(["'+a", "'-b", "'@c", "''+d", '_pi']);
  });

  it('refuse at the call', () => {
    const netlist = benchOf('a"b', 'y', 'y=NOT(a"b)');
    const write = (format) => () =>
      writePatterns(format, netlist, bindPatterns(netlist, random(1)), matrixFromText(['0']));
    expect(refusal(write('wgl')).code).toBe('unknown-format');
    expect(refusal(write('stil')).code).toBe('unsupported');
  });
});

const CELLS = `
module BUF_X1(input A, output Z); buf #1 (Z, A); endmodule
module INV_X1(input A, output ZN); not (ZN, A); endmodule
module AND2_X1(input A1, A2, output ZN); and (ZN, A1, A2); endmodule
module XOR2_X1(input A, B, output Z); xor (Z, A, B); endmodule
module DFF_X1(input D, CK, output reg Q); always @(posedge CK) Q <= #2 D; endmodule
module SDFFR_X1(input D, SI, SE, RN, CK, output Q, QN);
  reg held;
  always @(posedge CK or negedge RN) if (!RN) held <= 0; else held <= #2 SE ? SI : D;
  buf (Q, held);
  not (QN, held);
endmodule
`;
const ADDER = `module adder(input [0:2] a, input \\b[0] , \\b[1] , input [4:4] c, output [1:0] s, inout pad);
  xor (s[0], a[0], \\b[0] ); and (n, a[0], \\b[0] , c[4]); or (s[1], n, a[1], \\b[1] ); bufif1 (pad, a[1], a[2]);
endmodule`;

function inIcarus(testbench, design) {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-'));
  try {
    writeFileSync(join(folder, 'all.v'), `${testbench}\n${design}\n${CELLS}`);
    const options = { cwd: folder, encoding: 'utf8' };
    const compiled = spawnSync('iverilog', ['-s', 'faultline_testbench', 'all.v'], options);
    expect(compiled.status, compiled.stderr).toBe(0);
    return spawnSync('vvp', ['a.out'], options);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

describe.skipIf(spawnSync('iverilog', ['-V']).error)('the testbench in Icarus Verilog', () => {
  const stuck = ['.A2(q0)', ".A2(1'b1)"];
  it.each([
    ['gates', ADDER, random(64), { hold: { pad: 'X' } }, ['n, a[1]', "1'b0, a[1]"], 's[1]/PO'],
    ['flip-flops', SCAN_DESIGN, random(64), {}, stuck, 'r[1]/D'],
    ['a dead clock', SCAN_DESIGN, random(64), {}, ['.A(clk)', ".A(1'b0)"], 'sub/r3/D'],
    ['scan patterns', SCAN_DESIGN, patternsOf(SCAN_STIL), {}, ['.A2(q0)', ".A2(1'b0)"], 'r[1]/D'],
    ['a launch', SCAN_DESIGN, random(64), { launchOnCapture: true }, stuck, 'y/PO'],
    [
      'cycles',
      SCAN_DESIGN,
      patternsOf(
        `rstn,se,si1,si2,a[1:0]\n0,X,X,X,X0\n${randomRows(1, 2, 30)
          .map((row) => `1,0,0,0,${row}\n`)
          .join('')}`,
      ),
      { mode: 'sequential' },
      stuck,
      'y/PO',
    ],
  ])('passes with %s, and fails with a fault', (_, design, patterns, options, fault, point) => {
    const { text, responses } = written('verilog', netlistOf(design), patterns, options);
    expect(inIcarus(text, design)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`PASS: ${responses.length} patterns`),
    });
    expect(inIcarus(text, design.replace(...fault))).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(`${point} is`),
    });
  });
});

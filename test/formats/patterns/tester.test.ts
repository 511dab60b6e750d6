import { describe, expect, it } from 'vitest';
import { bindPatterns } from '../../../src/patterns/bind.ts';
import { netlistOf } from '../../support/circuits.ts';
import {
  bound,
  gates,
  goodResponses,
  patternsOf,
  refusal,
  rowsOf,
  SCAN_DESIGN,
  scanDesign,
} from '../../support/patterns.ts';
import { GATE_SAMPLES, SCAN_STIL, SCAN_TESSENT } from './samples.ts';

/** Worked out by hand from the design. */
const SCAN = {
  values: ['11000111101X', '11000010010X', '00000001011X'],
  launch: ['0100011', '1100010', '0100000'],
  expected: ['1111101X', '0X01001X', '0010000X'],
  strobes: ['11111110', '10111110', '11111110'],
  chains: [
    { name: 'one', input: 3, output: 1, flipFlops: [0, 1, 2], inverted: [false, true, false, true] },
    { name: 'two', input: 4, output: 2, flipFlops: [3], inverted: [false, false] },
  ],
};

describe.each([
  ['STIL', SCAN_STIL],
  ['Tessent', SCAN_TESSENT],
])('%s scan patterns', (_, sample) => {
  it('become columns, a launch frame and strobes', () => {
    expect(bound(scanDesign(), sample)).toMatchObject({
      ...SCAN,
      warnings: [expect.stringContaining('spare')],
    });
  });

  it('expect what the circuit does', () => {
    const responses = goodResponses(scanDesign(), bindPatterns(scanDesign(), patternsOf(sample)));
    expect(responses).toEqual(SCAN.expected.map((row) => expect.stringMatching(row.replaceAll('X', '.'))));
  });

  it("take the file's inversions where the netlist hides the chain", () => {
    const hidden = netlistOf(SCAN_DESIGN.replace('INV_X1 link(.A(q0)', 'NAND2_X1 link(.A1(q0), .A2(unused)'));
    expect(bound(hidden, sample)).toMatchObject(SCAN);
  });

  it('are refused in sequential mode', () => {
    expect(refusal(() => bound(scanDesign(), sample, { mode: 'sequential' })).code).toBe('wrong-mode');
  });
});

describe('STIL chains', () => {
  const edited = (from, to, netlist = scanDesign()) => {
    const text = SCAN_STIL.replace(from, to);
    expect(text).not.toBe(SCAN_STIL);
    return bound(netlist, text);
  };
  const { chains, ...columns } = SCAN;

  it('are traced without ScanStructures', () => {
    const stimulus = edited(/ScanStructures.*(?=PatternBurst "burst" \{)/s, '');
    expect(stimulus).toMatchObject({ ...columns, chains: chains.map(({ name, ...chain }) => chain) });
  });

  it('are traced if the cells have other names', () => {
    expect(edited('top.r0.SI', 'top.renamed.SI')).toMatchObject(SCAN);
  });

  it('are traced through a multiplexer and a lock-up latch', () => {
    const design = SCAN_DESIGN.replace(
      '.ZN(so1));',
      '.ZN(n)); DLL_X1 lock(.D(n), .GN(ck), .Q(m)); MUX2_X1 mux(.A(y), .B(m), .S(se), .Z(so1));',
    );
    const [{ flipFlops, inverted }] = edited(/ScanCells "top.r0[^;]*;/, '', netlistOf(design)).chains;
    expect({ flipFlops, inverted }).toEqual({ flipFlops: [0, 1, 2], inverted: chains[0].inverted });
  });

  it.each([
    ['without padding', /NN(?=[01];)|(?<=[HL])XX;/g, (padding) => (padding === 'NN' ? '' : ';')],
    ['in hexadecimal', '"si1"=110', '"si1"=\\h01 C'],
    ['by group', '"si1"=001; "si2"=NN1', '"_si"=0N0N11'],
    ['in a macro', /Procedures|Call/g, (word) => (word === 'Call' ? 'Macro' : 'MacroDefs')],
    [
      'through a second call',
      /Call "load_unload" \{ "si1"=001(.*)/s,
      'Call "outer" { "si1"=001$1 Procedures { "outer" { Call "load_unload" { "si1"=#; "si2"=#; } } }',
    ],
    [
      'with a vector each to force, measure and pulse',
      'Call "capture" { "_pi"=P100011; "_po"=HHH; }',
      'V { "_pi"=0100011; } V { "_po"=HHH; } V { "_po"=XXX; "clk"=P; } V { "clk"=0; }',
    ],
  ])('take data %s', (_, from, to) => {
    expect(edited(from, to)).toMatchObject(SCAN);
  });

  it('count a pulse as one whichever level the clock rests at', () => {
    const stimulus = edited(
      /'0ns' D; '45ns' U; '55ns' D;(.*)"_pi"=0P/s,
      `'0ns' U; '45ns' D; '55ns' U;$1"_pi"=1P`,
    );
    expect(stimulus).toMatchObject(SCAN);
  });

  it('leave a pattern with three pulses ungraded', () => {
    const { strobes, warnings } = edited('Call "capture" { "_pi"=P100010; }', 'Loop 2 { $& }');
    expect(strobes).toEqual(SCAN.strobes.with(1, '00000000'));
    expect(warnings[0]).toMatch(/not graded.*1 pattern/);
  });

  it('keep the capture when outputs are strobed after the pulse', () => {
    const { values, launch, strobes, warnings } = edited("'40ns' L", "'90ns' L");
    expect({ values, launch }).toEqual({ values: SCAN.values, launch: SCAN.launch });
    expect(strobes).toEqual(Array(3).fill('00011110'));
    expect(warnings[0]).toMatch(/not observed, in 3 patterns/);
  });

  it.each([
    ['"si1"=110', '"si1"=10', 'wrong-width', 38],
    ['P100011', 'P10001', 'wrong-width', 37],
    ['P100011', 'P10001Q', 'bad-value', 37],
    ['ScanLength 3', 'ScanLength 4', 'bad-chain', 20],
    [/"so2"/g, '"other"', 'unknown-column', undefined],
    ['Call "capture"', 'Call "nothing"', 'syntax', 37],
    [/\}\n$/, '', 'syntax', 34],
  ])('refuse %s changed to %s', (from, to, code, line) => {
    expect(refusal(() => edited(from, to))).toMatchObject({ code, line });
  });
});

describe('STIL vectors', () => {
  const withVectors = (vectors, more = '') =>
    GATE_SAMPLES.stil.replace(/Pattern p.*/s, () => `${more} Pattern p { W t; ${vectors} }`);

  it.each([
    ['Loop 2 { V { ins=000; } Loop 2 { V { b=1; } } }', ['000', '010', '010', '000', '010', '010']],
    ['V { ins=\\r2 1 0; } V { ins=\\l3 \\r1 0110; }', ['110', '011']],
    ['V { ins=\\h01 A; } V { ins=\\d01 3; } V { ins=\\h01N 9 \\w1; }', ['101', '011', 'X11']],
    ["F { a=1; } V { 'b+c+a'=/* b */ 0 10; } Stop; V { b=1; }", ['101']],
    [
      'V { hex=6; } V { hex=\\wN01; }',
      ['110', 'X01'],
      "SignalGroups { hex='ins' { Base Hex 01; Alignment LSB; } }",
    ],
    [
      'C { ins=000; } Call f { a=10; } V { }',
      ['1XX', '000'],
      'Procedures { f { W t; V { a=%; } V { a=#; } } }',
    ],
    ['V { ins=000; } Macro f { a=1; } V { b=1; }', ['000', '100', '110'], 'MacroDefs { f { V { a=#; } } }'],
    [
      'V { ins=000; }',
      ['111', '000', '111'],
      'Pattern q { W t; V { ins=111; } } PatternBurst b { PatList { q; p; q; } } PatternExec { PatternBurst b; }',
    ],
    [
      'W u; V { ins=h01; }',
      ['101'],
      "Timing { WaveformTable u { InheritWaveformTable t; Waveforms { a { h { '0ns' ForceUp; } } } } }",
    ],
  ])('play %s', (vectors, values, more) => {
    expect(bound(gates(), withVectors(vectors, more)).values).toEqual(values);
  });

  it('put a strobe before or after a pulse by the times in Spec', () => {
    const at = (strobe) => {
      const table = `Spec { Category c { per='0.1us'; } } Timing { WaveformTable t { Waveforms {
        ins { 01 { '0ns' D/U; } } a { P { 'per/2' U; 'per - 1ns' D; } } y { H { '${strobe}' H; } } } } }`;
      const { values, expected } = bound(gates(), withVectors('V { ins=P01; y=H; }', table));
      return [values, expected];
    };
    expect(at('(per - 60ns) * 1.2')).toEqual([['101'], ['1X']]);
    expect(at('(per - 60ns) * 1.3')).toEqual([
      ['101', '001'],
      ['XX', '1X'],
    ]);
  });

  it.each(
    [
      ['Loop 99999999999 { }', '', 'too-many-patterns'],
      ['V { ins=\\r99999999999 0; }', '', 'too-many-patterns'],
      ['', 'Signals { wide[0..999999999] In; }', 'too-many-patterns'],
      ['Macro f;', 'MacroDefs { f { Macro f; } }', 'too-deep'],
      ['Loop 1 {'.repeat(10000), '', 'too-deep'],
      ['again: V { ins=000; } Goto again;', '', 'unsupported'],
      ['', 'Include "timing.stil";', 'unsupported'],
      ['', 'Patern q { }', 'syntax'],
    ].map((row) => [`${row[0].slice(0, 40)}${row[1]}`, ...row]),
  )('refuse %s', (_, vectors, more, code) => {
    expect(refusal(() => patternsOf(withVectors(vectors, more)))).toMatchObject({ code, line: 8 });
  });
});

describe('Tessent cycles', () => {
  it('give a measurement after the edge a pattern of its own', () => {
    const { values, expected, pulsed } =
      patternsOf(`SETUP = DECLARE INPUT BUS "i" = "/ck", "/d"; DECLARE OUTPUT BUS "o" = "/q"; END;
      CYCLE_TEST =
        CYCLE = 0; force "i" "01" 0; force "i" "11" 1; measure "o" "1" 2;
        CYCLE = 1; force "i" "00" 0; measure "o" "1" 1; force "i" "10" 2; force "i" "00" 3;
        CYCLE = 2; force "i" "01" 0;
      END;`);
    expect(rowsOf(values.bits)).toEqual(['11', '01', '10', '01']);
    expect(rowsOf(expected.bits)).toEqual(['X', '1', '1', 'X']);
    expect(pulsed).toEqual([{ name: 'ck', idle: 0 }]);
  });
});

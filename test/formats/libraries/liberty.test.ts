import { describe, expect, it } from 'vitest';
import { readLibrary } from '../../../src/formats/libraries/index.ts';
import { cellsOf, libraryOf, refusalOf, summaryOf } from '../../support/cells.ts';
import { netlistOf } from '../../support/circuits.ts';
import { fuzz } from '../../support/fuzz.ts';

const inputs = (names) => `pin (${names}) { direction : input; }`;
const output = (name, formula, more = '') =>
  `pin (${name}) { direction : output; function : "${formula}"; ${more} }`;
const marked = (name, attribute) => `pin (${name}) { direction : input; ${attribute}; }`;
const TEST_CELL = `test_cell () { ${inputs('D, CK')} ff (S, SN) { next_state : "D"; clocked_on : "CK"; }
  ${marked('T', 'signal_type : test_scan_in')} ${marked('MN', 'signal_type : test_scan_enable_inverted')}
  ${output('Q', 'S')} pin (SO) { direction : output; signal_type : test_scan_out_inverted; } }`;

const CELLS = {
  AOI22: [
    `area : 8.75 \n pg_pin (VDD) { pg_type : primary_power; } ${inputs('A, B, C, D')}
     ${output('Y', '(!A&!C) | (!A&!D) | (!B&!C) | (!B&!D)', 'timing () { values ("1, 2", \\\n "3, 4"); }')}`,
    'Y=!((A&B)|(C&D))',
  ],
  OPERATORS: [`${inputs('A, B, C, D, E')} ${output('Y', "A B^C + D*E'")}`, 'Y=(A&(B^C))|(D&!E)'],
  HALF: [
    `${inputs('A, B')} ${output('C', 'A&B')} ${output('CN', '!C')} ${output('S', 'A&!B|!A&B')}`,
    'C=A&B; CN=!(A&B); S=A^B',
  ],
  PAD: [
    `${inputs('A, EN')} pin (P) { direction : inout; function : "A"; three_state : "!EN"; } ${output('Y', 'P')}`,
    'P=A if EN; Y=P',
  ],
  DFFRS: [
    `${inputs('CK, D, R, S')} ${output('Q', 'IQ')} ${output('QN', 'IQN')} ff ("IQ", "IQN") { next_state : D; clocked_on : "!CK";
     clear : "R"; preset : "S"; clear_preset_var1 : L; clear_preset_var2 : L; }`,
    'Q=s0; QN=!((R&S)|s0); flip-flop D next=D clock=!CK clear=R preset=S both=0',
  ],
  LATCH: [
    `${inputs('G, D')} ${output('Q', 'IQ')} latch (IQ, IQN) { data_in : "D"; enable : "G"; }`,
    'Q=s0; latch D next=D clock=G',
  ],
  SCAN: [
    `${inputs('CK, D, T, MN')} ${output('Q', 'IQ')} ff (IQ, IQN) { next_state : "MN D + !MN T"; clocked_on : "CK"; } ${TEST_CELL}`,
    'Q=s0; flip-flop D next=(D&(T|MN))|(T&!MN) clock=CK scan=T,MN,0',
  ],
  ONLY_TEST_CELL: [
    `${inputs('CK, D, T, MN')} pin (Q, SO) { direction : output; } ${TEST_CELL}`,
    'Q=s0; SO=!s0; flip-flop D next=(D&(T|MN))|(T&!MN) clock=CK scan=T,MN,0',
  ],
  TABLE: [
    `${inputs('CK, D, RN')} pin (Q) { direction : output; internal_node : "N"; }
     statetable ("D CK RN", "N") { table : "- - L : - : L, \\\n H/L R H : - : H/L, - ~R H : - : N"; }`,
    'Q=s0; flip-flop D next=D clock=CK clear=!RN',
  ],
  GATE: [
    `${inputs('CK, E')} pin (M) { direction : internal; internal_node : "M"; } pin (G) { direction : output; state_function : "CK * M"; }
     statetable ("CK E", "M") { table : "L L : - : L, L H : - : H, H - : - : N"; }`,
    'G=CK&s0; latch E next=E clock=!CK',
  ],
  MARKED_GATE: [
    `clock_gating_integrated_cell : "latch_negedge_precontrol"; ${marked('CK', 'clock_gate_clock_pin : true')}
     ${marked('E', 'clock_gate_enable_pin : true')} ${marked('T', 'clock_gate_test_pin : true')}
     pin (G) { direction : output; clock_gate_out_pin : true; }`,
    'G=CK|!s0; latch E next=E|T clock=CK',
  ],
  BANK: [
    `${inputs('CK')} bus (D) { bus_type : pair; direction : input; pin (D[1:0]) { capacitance : 1; } }
     bundle (Q) { members (Q0, Q1); direction : output; function : "IQ"; }
     ff_bank (IQ, IQN, 2) { next_state : "D"; clocked_on : "CK"; }`,
    'Q0=s0; Q1=s1; flip-flop D[0] next=D[0] clock=CK; flip-flop D[1] next=D[1] clock=CK',
  ],
};

const libraryText = (cells) => `/* typical corner */ library (sample) {
  capacitive_load_unit (1, pf); type (pair) { bit_from : 1; bit_to : 0; }
  ${Object.entries(cells)
    .map(([name, [body]]) => `cell (${name}) {\n${body}\n}`)
    .join('\n')}\n}`;
const SAMPLE = libraryText(CELLS);

describe('Liberty', () => {
  const library = libraryOf(SAMPLE);

  it.each(Object.keys(CELLS))('models %s', (name) => {
    expect(library.unmodelled).toEqual([]);
    expect(summaryOf(library.cells.find(({ type }) => type.name === name).type)).toBe(CELLS[name][1]);
  });

  it('connects buses, inouts and supplies', () => {
    const text = `module m (input c, input [1:0] d, output y, z, inout p);
      BANK b (.CK(c), .D(d), .Q1(y)); PAD u (.A(y), .EN(c), .P(p), .Y(z)); AOI22 g (.VDD(c), .A(c), .B(c), .C(c), .D(c)); endmodule`;
    expect(cellsOf(netlistOf(text, { libraries: [library] }))).toEqual([
      'b BANK CK=c D[0]=d[0] D[1]=d[1] Q1=y',
      'u PAD A=y EN=c P=p P=p Y=z',
      'g AOI22 A=c B=c C=c D=c',
    ]);
  });

  it.each([
    ['pin (Y) { direction : output; }', 'its pin Y has no function'],
    [output('Y', 'A & B'), 'reads "B", which is neither'],
    [output('Y', '(A'), 'lacks a closing parenthesis'],
    [output('Y', '('.repeat(1e4)), 'nested too deeply'],
    [output('Y', 'Z') + output('Z', 'Y'), 'read each other without end'],
    [`${inputs('B')} ff (I, N) { next_state : A; clocked_on : A; clocked_on_also : B; }`, 'two clocks'],
    ['ff_bank (I, N, 999999999) { next_state : A; }', 'does not store 1 to 256 bits'],
  ])('keeps the reason why a cell has no model, for a netlist that uses it (%#)', (body, reason) => {
    const libraries = [libraryOf(libraryText({ BAD: [inputs('A') + body] }))];
    const netlist = (cell) => netlistOf(`module m (input a, output y); ${cell} endmodule`, { libraries });
    expect(netlist('not (y, a);').cellNames).toEqual(['y']);
    expect(refusalOf(() => netlist('BAD u (.A(a), .Y(y));')).message).toContain(reason);
  });

  it.each([
    ['library (a) {\n cell (b) {', /ends within "cell \(b\)"/, 2],
    ['library (a) {\n area 5; }', /Expected ":" or "\(" after "area"/, 2],
    ['library (a) {\n date : "today; }', /string is never closed/, 2],
    [`library (a) { ${'pin (a) {'.repeat(1e4)}`, /nest more than/, 1],
    [
      `library (a) { type (w) { bit_width : 4000; } ${'cell (c) { bus (b) { bus_type : w; } }'.repeat(1e4)} }`,
      /far beyond/,
      undefined,
    ],
    ['library (a) { }', /no cell group/, undefined],
  ])('refuses a damaged file (%#)', (text, message, line) => {
    expect(refusalOf(() => libraryOf(text))).toMatchObject({ line, message: expect.stringMatching(message) });
  });

  it('survives mutations', () => {
    const { accepted, refused } = fuzz(SAMPLE, (file) => readLibrary(file), { runs: 120 });
    expect(Math.min(accepted, refused)).toBeGreaterThan(0);
  });
});

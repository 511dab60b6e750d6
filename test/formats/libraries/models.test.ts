import { describe, expect, it } from 'vitest';
import { readLibrary } from '../../../src/formats/libraries/index.ts';
import { behaviourOf, libraryOf, summaryOf } from '../../support/cells.ts';
import { netlistOf } from '../../support/circuits.ts';
import { corpusFile, describeCorpus } from '../../support/corpus.ts';
import { fuzz } from '../../support/fuzz.ts';
import { MODELS } from '../netlists/verilog/samples.ts';

const summaries = ({ cells }) => Object.fromEntries(cells.map(({ type }) => [type.name, summaryOf(type)]));
const moduleOf = (body) => libraryOf(`${MODELS} module C (input A, B, D, output Y); ${body} endmodule`);

const MDT = `array_delimiter = "[]";
model keep (Q, D, G) ( input (D, G) ( ) output (Q) ( primitive = _dlat l ( , , G, D, Q, ); ) )
model SFF (Q, QN, D, SI, SE, CK, R) (
  cell_type = scan_cell;
  input (D, SI, SE, CK, R) (no_fault = sa0 sa1;) // all pins
  output (Q, QN) ()
  intern (n) ( primitive = _mux (D, SI, SE, n); primitive = _dff f (, R, CK, n, Q, QN); )
)
model TLAT (D, G, EN, Z) ( input (D, G, EN) () output (Z) ( instance = keep k (q, D, G); primitive = _tsl (q, EN, Z); ) )`;

describe('Verilog cell models', () => {
  it('become one type each', () => {
    expect(summaries(libraryOf(MODELS))).toEqual({
      select: 'y=(a&(b|!s))|(b&s)',
      store: 'q=s0; flip-flop d next=d clock=ck clear=r preset=s both=0',
      hold: 'q=s0; latch d next=d clock=!g',
      SCANFF: 'Q=s0; QN=!s0; flip-flop D next=(D&(SI|!SE))|(SI&SE) clock=CK clear=!RN scan=SI,SE,1',
      GATE: 'GCK=CK&s0; latch E next=E clock=!CK',
      PLAIN: 'Q=s0; flip-flop D next=(E&D)|(!E&s0)|(D&s0) clock=!C preset=!SN',
      AOI22: 'Y=!((A&B)|(C&D))',
    });
  });

  it.each([
    ['not (n, D); store (q, n, A, B, 0, 0); not (Y, q);', 'Y=s0; flip-flop D next=D clock=A preset=B'],
    ['_TIE0 t (z); _INV (B, r); _dff (z, r, A, D, Y);', 'Y=s0; flip-flop D next=D clock=A clear=!B'],
    ['always @* if (B) Y <= 0; else if (A) Y <= D;', 'Y=s0; latch D next=D clock=A clear=B'],
    ['always @(A or B) Y = A & B;', 'Y=A&B'],
    ['notif0 (Y, A, B);', 'Y=!A if !B'],
    ['bufif1 (Y, A, B); pullup (Y);', 'Y=(B&A)|!B'],
    ['bufif1 (n, A, B); not (Y, n);', 'Y=!((B&A)|(!B&X))'],
  ])('%j is %s', (body, summary) => {
    expect(summaries(moduleOf(body)).C).toBe(summary);
  });

  it.each([
    ['', 'nothing drives its output Y'],
    ['and (Y, A, late_B);', 'nothing drives its net late_B'],
    ['nor (Y, A, n); nor (n, B, Y);', 'a loop of gates'],
    ['other (Y, A);', 'it uses other, which is not defined'],
    ['not (n, A); hold (m, D, A); hold (Y, m, n);', 'master-slave'],
    ['assign Y = A + B;', 'the operator +'],
    [
      `buf (n0, A); ${Array.from({ length: 60 }, (_, k) => `nand (n${k + 1}, n${k}, n${k});`).join('')} buf (Y, n60);`,
      'too large',
    ],
  ])('leave the rest of the library usable when one has no model (%#)', (body, reason) => {
    const { cells, unmodelled } = moduleOf(body);
    expect(cells).toHaveLength(7);
    expect(unmodelled).toEqual([{ name: 'C', outputs: ['Y'], reason: expect.stringContaining(reason) }]);
  });

  it('give X for what a table leaves out, and ignore its supplies being off', () => {
    const text = `primitive p (y, a, b); output y; input a, b; table 0 0 : 0; 1 ? : 1; endtable endprimitive
      primitive f (q, d, c, on); output q; reg q; input d, c, on;
      table 0 r 1 : ? : 0; 1 r 1 : ? : 1; ? f 1 : ? : -; * ? 1 : ? : -; endtable endprimitive`;
    expect(summaries(libraryOf(text))).toEqual({ p: 'y=a|(X&(a|b))', f: 'q=s0; flip-flop d next=d clock=c' });
  });

  it('may repeat the name of an include guard after it', () => {
    expect(libraryOf(`\`ifndef ONCE\n\`define ONCE\n${MODELS}\`endif ONCE`).cells).toHaveLength(7);
  });

  it('may build on primitives from another file', () => {
    const libraries = [
      libraryOf('module MUX (output Y, input A, B, S); select (Y, A, B, S); endmodule'),
      libraryOf(MODELS),
    ];
    const netlist = netlistOf('module m (input a, b, s, output y); MUX u (y, a, b, s); endmodule', {
      libraries,
    });
    expect(summaryOf(netlist.types[0])).toBe('Y=(A&(B|!S))|(B&S)');
  });
});

it('reads ATPG models', () => {
  expect(summaries(libraryOf(MDT))).toEqual({
    keep: 'Q=s0; latch D next=D clock=G',
    SFF: 'Q=s0; QN=!s0; flip-flop D next=(SE&SI)|(!SE&D)|(SI&D) clock=CK clear=R scan=SI,SE,1',
    TLAT: 'Z=s0 if !EN; latch D next=D clock=G',
  });
});

it.each([
  ['Verilog', MODELS],
  ['ATPG', MDT],
])('survives mutations of %s models', (_, sample) => {
  const { accepted, refused } = fuzz(sample, (file) => readLibrary(file), { runs: 120 });
  expect(Math.min(accepted, refused)).toBeGreaterThan(0);
});

describeCorpus('libraries in the corpus', () => {
  it.each([
    ['mapped/osu035/osu035_stdcells.lib', 'mapped/osu035/osu035_stdcells.v'],
    ['mapped/ihp-sg13g2/sg13g2_stdcell_typ_1p20V_25C.lib', 'mapped/ihp-sg13g2/sg13g2_stdcell.v'],
  ])('%s agrees with its Verilog models', (...names) => {
    const [liberty, models] = names.map((name) => readLibrary(corpusFile(name)).library);
    const behaviours = new Map(models.cells.map(({ type }) => [type.name, behaviourOf(type)]));
    expect(liberty.unmodelled).toEqual([]);
    const shared = liberty.cells.map(({ type }) => type).filter(({ name }) => behaviours.has(name));
    expect(shared.length).toBeGreaterThanOrEqual(liberty.cells.length - 1);
    expect(shared.filter((type) => behaviours.get(type.name) !== behaviourOf(type))).toEqual([]);
  });
});

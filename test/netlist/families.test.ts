import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readLibrary } from '../../src/formats/libraries/index.ts';
import { CellLookup } from '../../src/netlist/cell-lookup.ts';
import { hasNoLogic } from '../../src/netlist/library.ts';
import { evaluate } from '../../src/netlist/logic.ts';
import { behaviourOf, libraryOf, summaryOf } from '../support/cells.ts';
import { corpusFile, describeCorpus } from '../support/corpus.ts';

const YOSYS_MODELS = '/usr/share/yosys/simcells.v';

/** The cells that no family knows, or knows otherwise. */
function differences(cells) {
  const lookup = new CellLookup();
  const behaviour = (type) => (hasNoLogic(type) ? '' : behaviourOf(type));
  return cells
    .filter(({ type }) => {
      const known = lookup.find(type.name, type.inputs);
      return !known || behaviour(known.type) !== behaviour(type);
    })
    .map(({ type }) => type.name);
}

describeCorpus('the known families', () => {
  it('agree with the sky130 Liberty file', () => {
    const { cells, unmodelled } = readLibrary(corpusFile('mapped/sky130hd/sky130hd_tt.lib')).library;
    expect([cells.length, unmodelled.length]).toEqual([428, 0]);
    expect(differences(cells)).toEqual([]);
  }, 30_000);

  it('agree with the Nangate45 models, in their port order too', () => {
    const { library } = readLibrary(corpusFile('mapped/nangate45/NangateOpenCellLibrary.v'));
    const cells = library.cells.filter(({ type }) => /^[A-Z]/.test(type.name) && !hasNoLogic(type));
    expect(cells.length).toBeGreaterThan(120);
    expect(differences(cells)).toEqual([]);
    for (const { type, ports } of cells) expect(new CellLookup().find(type.name).ports).toEqual(ports);
  });
});

it.skipIf(!existsSync(YOSYS_MODELS))("agree with Yosys's own models", () => {
  const cells = libraryOf(readFileSync(YOSYS_MODELS, 'utf8')).cells.filter(
    ({ type }) => type.inputs.length < 12,
  );
  expect(cells.length).toBeGreaterThan(120);
  expect(differences(cells)).toEqual([]);
});

describe('SAED cells', () => {
  it.each([
    ['AOI221X1_RVT', [], 'Y=!((A1&A2)|(A3&A4)|A5)'],
    ['OA21X2', [], 'Q=(IN1|IN2)&IN3'],
    ['NAND2X0_LVT', ['IN1'], 'QN=!(IN1&IN2)'],
    ['INVX0', ['IN'], 'QN=!IN'],
    ['INVX0', ['INP'], 'ZN=!INP'],
    ['TIEH', ['Z'], 'Z=1'],
    ['DFFNASX1_HVT', [], 'Q=s0; QN=!s0; flip-flop D next=D clock=!CLK preset=!SETB'],
  ])('%s with pins %j is %s', (name, pins, summary) => {
    expect(summaryOf(new CellLookup().find(name, pins).type)).toBe(summary);
  });

  it('are not mistaken for cells of the same name with other pins', () => {
    expect(new CellLookup().find('AOI21X1', ['A', 'B', 'C', 'Y'])).toBeUndefined();
  });
});

describe('the lookup', () => {
  const inverter = (name, gate) => libraryOf(`module ${name} (input A, output Y); ${gate} (Y, A); endmodule`);

  it('prefers the first library, the exact case, and any library to a family', () => {
    const lookup = new CellLookup([
      inverter('inv_x1', 'buf'),
      inverter('INV_X1', 'not'),
      inverter('INV_X1', 'buf'),
    ]);
    expect(summaryOf(lookup.find('INV_X1').type)).toBe('Y=!A');
    expect(lookup.finish()).toEqual([]);
  });

  it('says what it assumed', () => {
    const lookup = new CellLookup([inverter('Inv', 'not')]);
    for (const name of ['INV', 'BUF_X2', '$_NOT_']) lookup.find(name);
    expect(lookup.finish()).toEqual([
      expect.stringMatching(/as Nangate45: BUF_X2\./),
      expect.stringMatching(/another case: INV as Inv\./),
    ]);
  });
});

it("resets an ITC'99 flip-flop on 1 in EDIF and on 0 elsewhere, and says which", () => {
  for (const [inEdif, level] of [
    [true, 1],
    [false, 0],
  ]) {
    const lookup = new CellLookup([], { inEdif });
    const [{ clear }] = lookup.find('FLIP_FLOP_D_RESET').type.storage;
    expect(evaluate(clear, () => level)).toBe(1);
    expect(lookup.finish().join()).toContain(`resets act on ${level}`);
  }
});

import { expect, it } from 'vitest';
import { sitesOf } from '../../../../src/faults/sites.ts';
import { readLibrary } from '../../../../src/formats/libraries/index.ts';
import { findClocks } from '../../../../src/netlist/clocks.ts';
import { flipFlopsOf } from '../../../../src/netlist/netlist.ts';
import { Reference } from '../../../reference/simulator.ts';
import { refusalOf } from '../../../support/cells.ts';
import { randomRows } from '../../../support/circuits.ts';
import { corpusFile, corpusNames, corpusNetlist, describeCorpus } from '../../../support/corpus.ts';

const withLibrary = (name) => ({ libraries: [readLibrary(corpusFile(name)).library] });

/** The names of the inputs and outputs, each followed by those of the flip-flops' output nets. */
function namesOf(netlist) {
  const states = flipFlopsOf(netlist).map(
    ({ cell }) => netlist.netNames[netlist.pinNet[netlist.pinStart[cell + 1] - 1]],
  );
  const plain = (name) => name.replace(/^N(?=\d)/, '');
  return [netlist.inputs, netlist.outputs].map((ports) => [
    ...ports.map(({ name }) => plain(name)),
    ...states.map((name) => `${name}'`),
  ]);
}

describeCorpus('Verilog in the corpus', () => {
  it.each([
    ['patterns/tessent/s27_comb.v', 78],
    ['patterns/tessent/s27_scan.v', 104],
    ['patterns/tessent/s9234_comb.v', 28_132],
    ['patterns/tetramax-b06/b06_scan.v', 432, 'patterns/tetramax-b06/pdt2002.v'],
    ['patterns/tetramax-kyupy/b14.v', 93_780],
    ['patterns/tetramax-kyupy/b15_4ig.v', 41_460],
    ['patterns/fan-atpg/s27.v', 104, 'patterns/fan-atpg/mod_nangate45.mdt'],
    ['patterns/fan-atpg/s510.v', 1390, 'mapped/nangate45/NangateOpenCellLibrary.v'],
    ['patterns/fan-atpg/s5378.v', 11_464],
    ['patterns/fan-atpg/s9234.v', 16_054],
  ])('%s has the %i faults that its test generator counts', (name, faults, library) => {
    expect(2 * sitesOf(corpusNetlist(name, library ? withLibrary(library) : {})).count).toBe(faults);
  });

  it('reads every netlist, and leaves no input pin open', () => {
    const osu = withLibrary('mapped/osu035/osu035_stdcells.lib');
    const names = corpusNames(/\.v$/).filter((name) => !/stdcell|Library|pdt2002|ihp-|ri5cy/.test(name));
    expect(names.length).toBeGreaterThan(60);
    for (const name of names) {
      const { warnings } = corpusNetlist(name, name.includes('aucohl') ? osu : {});
      expect(warnings.join(), name).not.toMatch(/Open input|Black box/);
    }
  }, 60_000);

  it('lists what the incomplete netlist lacks, and reads it with black boxes', () => {
    const options = withLibrary('mapped/ihp-sg13g2/sg13g2_stdcell.v');
    const { message } = refusalOf(() => corpusNetlist('mapped/ihp-sg13g2/i2c.v', options));
    expect(message).toMatch(/sg13g2_IOPadIn, .*sg13g2_dfrbpq_1, I2cDeviceCtrl/);
    expect(
      corpusNetlist('mapped/ihp-sg13g2/i2c.v', { ...options, blackBox: true }).cellNames.length,
    ).toBeGreaterThan(500);
  });

  it('opens the clock gates of ri5cy, so that one input clocks every flip-flop', () => {
    const netlist = corpusNetlist('mapped/nangate45/ri5cy/riscv_core_scan.v');
    const { clocks, idleLevel } = findClocks(netlist);
    expect(netlist.warnings.join()).toContain('98 clock gates');
    expect(clocks.map(({ input, idle }) => [netlist.inputs[input].name, idle])).toEqual([['clk_i', 0]]);
    expect(new Set(idleLevel)).toEqual(new Set([0]));
    expect(flipFlopsOf(netlist).every(({ storage }) => storage.scan)).toBe(true);
  }, 30_000);

  it.each([
    ...['c17', 'c432', 'c499', 'c880', 'c1908', 'c3540', 'c6288'].map((name) => `iscas85/${name}`),
    ...['s27', 's298', 's344', 's382', 's526', 's820', 's1196', 's1423', 's5378'].map(
      (name) => `iscas89/${name}`,
    ),
  ])('%s responds as its .bench does', (name) => {
    const netlists = [`${name}.bench`, `verilog-prim/${name}.v`].map((path) => corpusNetlist(path));
    const [[columns, points]] = netlists.map(namesOf);
    const rows = randomRows(3, columns.length, 64, 0.02);
    const [expected, actual] = netlists.map((netlist) => {
      const [ownColumns, ownPoints] = namesOf(netlist);
      // What the .bench lacks is the clock, which is pulsed, and supplies that feed nothing.
      const own = rows.map((row) => ownColumns.map((column) => row[columns.indexOf(column)] ?? '1').join(''));
      return new Reference(netlist)
        .responses(own)
        .map((row) => points.map((point) => row[ownPoints.indexOf(point)]).join(''));
    });
    expect(actual).toEqual(expected);
  });
});

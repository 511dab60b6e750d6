import { expect, it } from 'vitest';
import { grade } from '../../../src/analysis/grading/grade.ts';
import { collapsedFaults } from '../../../src/faults/collapse.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { STATUS } from '../../../src/faults/status.ts';
import { readLibrary } from '../../../src/formats/libraries/index.ts';
import { readPatterns } from '../../../src/formats/patterns/index.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { bindPatterns } from '../../../src/patterns/bind.ts';
import { patternText } from '../../../src/patterns/bit-matrix.ts';
import { materialise } from '../../../src/patterns/source.ts';
import { SequentialReference } from '../../reference/sequential.ts';
import { corpusFile, corpusNetlist, describeCorpus } from '../../support/corpus.ts';
import { namesOf } from '../../support/tables.ts';

const mode = 'sequential';

function replay(netlistName, patternsName) {
  const library = netlistName.includes('b12') && corpusFile('patterns/tetramax-b06/pdt2002.v');
  const netlist = corpusNetlist(netlistName, { libraries: library ? [readLibrary(library).library] : [] });
  const stimulus = bindPatterns(netlist, readPatterns(corpusFile(patternsName), {}).patterns, { mode });
  const faults = pinFaults(netlist);
  return {
    netlist,
    stimulus,
    names: namesOf(netlist, faults),
    ...grade(compileDesign(netlist), stimulus, faults, { mode }),
  };
}

describeCorpus('sequential grading of the corpus', () => {
  // From HOPE on the same 1,000 cycles: its log gives the first patterns, -N the detections, and -x the faults
  // that are detected or potentially detected.
  it.each([
    ['s298', 'X', 169, 42_485, 45_662, 179],
    ['s298', '0', 180, 41_513, 49_442, 180],
    ['s1423', 'X', 641, 147_965, 43_344, 680],
    ['s1423', '0', 664, 149_158, 44_735, 664],
    ['s5378', 'X', 2924, 332_495, 686_049, 3023],
    ['s5378', '0', 3057, 228_494, 803_164, 3057],
  ])(
    "equals HOPE's on %s from state %s",
    (name, initialState, detected, firstPatternSum, detections, potential) => {
      const netlist = corpusNetlist(`iscas89/${name}.bench`);
      const stimulus = bindPatterns(netlist, { random: { count: 1000, seed: 7 } }, { mode });
      const run = (detail) =>
        grade(compileDesign(netlist), stimulus, collapsedFaults(netlist), { mode, initialState, detail });
      const { result, outcome } = run('coverage');
      expect(result.faults).toMatchObject({ detected, possible: potential - detected });
      expect(outcome.firstPattern.reduce((sum, first) => sum + Math.max(first, 0), 0)).toBe(firstPatternSum);
      expect(run('counts').result.detections).toBe(detections);
    },
  );

  it('gives each fault of s27_scan the class that Tessent does', () => {
    const { result, status, names } = replay(
      'patterns/tessent/s27_scan.v',
      'patterns/tessent/s27_scan.ascii',
    );
    expect(result.faults).toMatchObject({ total: 104, detected: 92, possible: 12 });
    const listed = [...corpusFile('patterns/tessent/faults.txt').text.matchAll(/([01]) +PT +\/(\S+)/g)];
    const possible = names.filter(({ index }) => status[index] === STATUS.possible);
    expect(possible.map(({ site, type }) => `${site.replace('/PI', '')} ${type}`).sort()).toEqual(
      listed.map(([, value, site]) => `${site} sa${value}`).sort(),
    );
  });

  it.each([
    ['mapped/sky130hd/gcd_sky130hd.v', 'mapped/sky130hd/gcd_sky130hd.vcd', 416, 1145],
    ['patterns/evcd-b12/b12.v', 'patterns/evcd-b12/b12_dumpports.vcd', 114, 693],
  ])(
    'replays a waveform on %s with no mismatch, and grades it as the reference does',
    (design, dump, compared, detected) => {
      const { netlist, stimulus, names, result, outcome } = replay(design, dump);
      expect(result.mismatches).toEqual({ compared, total: 0, first: [] });
      expect(result.faults.detected).toBe(detected);
      const textOf = (bits) => Array.from({ length: bits.count }, (_, pattern) => patternText(bits, pattern));
      const some = names.filter(({ index }) => index % 23 === 0);
      const strobes = stimulus.strobes && textOf(stimulus.strobes);
      const expected = new SequentialReference(netlist).grade(
        textOf(materialise(stimulus.source)),
        some,
        strobes,
      );
      expect(some.map(({ index }) => outcome.firstPattern[index])).toEqual(
        expected.map(({ row }) => row.indexOf('1')),
      );
    },
  );
});

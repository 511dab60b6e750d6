import { describe, expect, it } from 'vitest';
import { selectFaults } from '../../../src/analysis/grading/faults.ts';
import { grade } from '../../../src/analysis/grading/grade.ts';
import { goodResponses as engineResponses } from '../../../src/engine/responses.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { STATUS } from '../../../src/faults/status.ts';
import { bindFaultList, readFaultList } from '../../../src/formats/fault-lists/index.ts';
import { readLibrary } from '../../../src/formats/libraries/index.ts';
import { readPatterns } from '../../../src/formats/patterns/index.ts';
import { PATTERN_WRITERS, writePatterns } from '../../../src/formats/patterns/write.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { bindPatterns } from '../../../src/patterns/bind.ts';
import { corpusFile, corpusNetlist, describeCorpus } from '../../support/corpus.ts';
import { goodResponses, patternsOf, rowsOf } from '../../support/patterns.ts';
import { namesOf } from '../../support/tables.ts';

const designs = new Map();

/** A netlist under patterns/, with the library that its cells need. */
function designOf(name) {
  const library = /b06|b12/.test(name)
    ? 'patterns/tetramax-b06/pdt2002.v'
    : name.includes('aucohl') && 'mapped/osu035/osu035_stdcells.lib';
  const libraries = library ? [readLibrary(corpusFile(library)).library] : [];
  if (!designs.has(name)) designs.set(name, compileDesign(corpusNetlist(`patterns/${name}`, { libraries })));
  return designs.get(name);
}

const corpusPatterns = (name) => readPatterns(corpusFile(`patterns/${name}`)).patterns;

function graded(design, patterns, options = {}) {
  const stimulus = bindPatterns(design.netlist, patterns, options);
  return { stimulus, ...grade(design, stimulus, selectFaults(design, stimulus, options)) };
}

/** Known expected values, mismatches, faults, those detected by capture, and all that are detected. */
function figures({ result: { mismatches, faults } }) {
  return [
    mismatches.compared,
    mismatches.total,
    faults.total,
    faults.detected - faults.implied,
    faults.detected,
  ];
}

describeCorpus('pattern sets of other tools', { timeout: 60_000 }, () => {
  it.each([
    ['b06/pattern_b06_scan', 'b06/b06_scan', 'stuck-at', [255, 0, 432, 402, 432]],
    ['kyupy/b15_4ig.sa_rf', 'kyupy/b15_4ig', 'stuck-at', [290_848, 0, 41_460, 39_211, 40_641]],
    ['kyupy/b14.stuck', 'kyupy/b14', 'stuck-at', [291_870, 0, 93_780, 89_241, 89_935]],
    ['b06/b06_scan_transition', 'b06/b06_scan', 'transition', [420, 0, 368, 342, 362]],
    ['kyupy/b14.transition', 'kyupy/b14', 'transition', [375_840, 0, 92_400, 85_759, 86_267]],
  ])("gives TetraMAX's count for %s", (patterns, netlist, faultModel, expected) => {
    const design = designOf(`tetramax-${netlist}.v`);
    expect(figures(graded(design, corpusPatterns(`tetramax-${patterns}.stil`), { faultModel }))).toEqual(
      expected,
    );
  });

  it.each([
    ['s27', [25, 1, 104, 88, 104]],
    ['s510', [798, 20, 1390, 1367, 1390]],
    ['s5378', [25_648, 68, 11_464, 10_812, 11_354]],
    ['s9234', [38_905, 89, 16_054, 14_873, 15_511]],
  ])("gives FAN_ATPG's count for %s from STIL, with its wrong strobe masked", (name, expected) => {
    const [design, patterns] = [designOf(`fan-atpg/${name}.v`), corpusPatterns(`fan-atpg/FAN_${name}.stil`)];
    expect(figures(graded(design, patterns)).slice(0, 2)).toEqual(expected.slice(0, 2));
    expect(figures(graded(design, patterns, { ignoreOutputs: ['test_so'] })).slice(1)).toEqual([
      0,
      ...expected.slice(2),
    ]);
  });

  it.each(
    Object.entries({
      s27: 104,
      s208: 606,
      s510: 1390,
      s1196: 3068,
      s5378: 11_354,
      s9234: 15_511,
      s35932: 87_594,
    }),
  )("gives FAN_ATPG's count for %s from .pat", (name, detected) => {
    const { result } = graded(designOf(`fan-atpg/${name}.v`), corpusPatterns(`fan-atpg/FAN_${name}.pat`));
    expect([result.faults.detected, result.mismatches.total]).toEqual([detected, 0]);
  });

  it('is two above FAN_ATPG for s953, whose list lacks two of the faults', () => {
    const { faults } = graded(designOf('fan-atpg/s953.v'), corpusPatterns('fan-atpg/FAN_s953.pat')).result;
    expect([faults.detected, faults.total]).toEqual([2644 + 2, 2644 + 2]);
  });

  it('is below FAN_ATPG for s38417 by the scan enables stuck in shift mode that no capture shows', () => {
    const design = designOf('fan-atpg/s38417.v');
    const { result, status } = graded(design, corpusPatterns('fan-atpg/FAN_s38417.pat'));
    const enables = namesOf(design.netlist, pinFaults(design.netlist)).filter(
      ({ index, site, type }) =>
        site.endsWith('/SE') && type === 'sa1' && status[index] === STATUS.undetected,
    );
    expect([result.faults.detected + enables.length, result.mismatches.total]).toEqual([83_347, 0]);
  });

  it("gives TetraMAX's collapsed count for b13", () => {
    const { result } = graded(
      designOf('tetramax-kyupi/b13.v'),
      corpusPatterns('tetramax-kyupi/b13_trans.stil'),
      { faultModel: 'transition' },
    );
    expect(result).toMatchObject({
      collapsed: { detected: 1004, total: 1302 },
      mismatches: { compared: 2880, total: 0 },
    });
  });

  it.each([
    ['s27_comb', 78, 78],
    ['s9234_comb', 26_498, 28_132],
  ])("gives Tessent's status for each fault of %s", (name, detected, total) => {
    const design = designOf(`tessent/${name}.v`);
    const list = corpusFile(`patterns/tessent/${name}.faults`);
    const { faults } = bindFaultList(design.netlist, readFaultList(list).faultList, {
      id: name,
      model: 'stuck-at',
    });
    const { result, status } = graded(design, corpusPatterns(`tessent/${name}_tests.ascii`), {
      faultList: faults,
    });
    expect([result.faults.detected, result.faults.total, result.mismatches.total]).toEqual([
      detected,
      total,
      0,
    ]);

    let current = '';
    const reported = Array.from(list.text.matchAll(/^ *[01] +([A-Z]{2}) /gm), ([, code]) => {
      current = code === 'EQ' ? current : code;
      return current === 'DS';
    });
    expect(Array.from(status, (each) => each === STATUS.detected)).toEqual(reported);
  });

  it.each([
    ['c432', 63 * 7, 519, 524],
    ['c499', 55 * 32, 732, 758],
    ['c880', 148 * 26, 942, 942],
    ['c1355', 100 * 32, 1566, 1574],
  ])("gives Atalanta's count for %s", (name, compared, detected, total) => {
    const design = designOf(`../iscas85/${name}.bench`);
    const run = (extension) => graded(design, corpusPatterns(`atalanta-iscas85/${name}.${extension}`)).result;
    expect(run('test')).toMatchObject({
      collapsed: { detected, total },
      mismatches: { compared, total: 0 },
      warnings: [],
    });
    expect(run('vec').collapsed).toMatchObject({ detected, total });
  });

  it.each([
    ['s713', 58, 543, 581],
    ['s953', 91, 1079, 1079],
    ['s1423', 72, 1501, 1515],
  ])("gives the count in Atalanta's log of %s", (name, patterns, detected, total) => {
    const { result } = graded(
      designOf(`atalanta-iscas89-log/${name}.bench`),
      corpusPatterns(`atalanta-iscas89-log/comp_${name}_atalanta.txt`),
    );
    expect(result).toMatchObject({ patterns, collapsed: { detected, total }, mismatches: { total: 0 } });
  });

  it.each([
    ['tetramax-kyupi/s27.v', 'tetramax-kyupi/s27.stil', {}, 36],
    [
      'fault-aucohl/counter_scan_cut.v',
      'fault-aucohl/patterns.tv.json',
      { hold: { clk: '0', rst: '0' } },
      91,
    ],
    ['tessent/s27_scan.v', 'tessent/s27_scan.ascii', { mode: 'sequential' }, 32],
    ['evcd-b12/b12.v', 'evcd-b12/b12_dumpports.vcd', { mode: 'sequential' }, 114],
    ['../mapped/sky130hd/gcd_sky130hd.v', '../mapped/sky130hd/gcd_sky130hd.vcd', { mode: 'sequential' }, 416],
  ])('replays on %s with no mismatch', (name, patterns, options, known) => {
    const { netlist } = designOf(name);
    const stimulus = bindPatterns(netlist, corpusPatterns(patterns), options);
    const expected = rowsOf(stimulus.expected).join('');
    expect(expected.replaceAll('X', '')).toHaveLength(known);
    expect(
      goodResponses(netlist, stimulus)
        .join('')
        .replace(/./g, (value, at) => (expected[at] === 'X' ? 'X' : value)),
    ).toBe(expected);
  });

  describe.each(PATTERN_WRITERS.map(({ name }) => name))('written as %s', (format) => {
    it.each([
      ['pattern_b06_scan', 'stuck-at'],
      ['b06_scan_transition', 'transition'],
    ])('%s keeps every status', (name, faultModel) => {
      const design = designOf('tetramax-b06/b06_scan.v');
      const { stimulus, status, result } = graded(design, corpusPatterns(`tetramax-b06/${name}.stil`), {
        faultModel,
      });
      const text = [
        ...writePatterns(format, design.netlist, stimulus, engineResponses(design, stimulus)),
      ].join('');
      expect(graded(design, patternsOf(text), { faultModel })).toMatchObject({
        status,
        result: { mismatches: result.mismatches },
      });
    });
  });
});

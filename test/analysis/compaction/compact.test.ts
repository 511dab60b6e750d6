import { describe, expect, it } from 'vitest';
import { compact } from '../../../src/analysis/compaction/compact.ts';
import { smallCover } from '../../../src/analysis/compaction/cover.ts';
import { Grader } from '../../../src/analysis/compaction/grader.ts';
import { steepestOrder } from '../../../src/analysis/compaction/reorder.ts';
import { grade } from '../../../src/analysis/grading/grade.ts';
import { Crew } from '../../../src/engine/threads/crew.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { bindPatterns } from '../../../src/patterns/bind.ts';
import { matrixFromText } from '../../../src/patterns/bit-matrix.ts';
import { randomStream } from '../../../src/patterns/random.ts';
import { Reference } from '../../reference/simulator.ts';
import { randomCircuit, randomRows, sixNands } from '../../support/circuits.ts';
import { namesOf, onesIn, stimulusOf } from '../../support/tables.ts';
import { CIRCUITS, referenceTable, rowsOf, seeds } from '../generation/support.ts';

const compacted = (netlist, stimulus, options = {}, faults = pinFaults(netlist)) => {
  const compaction = compact(compileDesign(netlist), stimulus, faults, options);
  return { ...compaction, kept: compaction.result.compaction.kept, rows: rowsOf(compaction.stimulus.source) };
};

/** For each fault, its detections by some of the patterns, up to `limit`. */
const countsBy = (table, patterns, limit) =>
  table.map((row) => Math.min(limit, patterns.filter((pattern) => row[pattern] === '1').length));

/** The order that takes the pattern with the most new faults next, the first of equals. */
function greedyOrder(table, patterns) {
  if (patterns.length === 0) return [];
  const gains = patterns.map((pattern) => table.filter((row) => row[pattern] === '1').length);
  const best = patterns[gains.indexOf(Math.max(...gains))];
  return [
    best,
    ...greedyOrder(
      table.filter((row) => row[best] === '0'),
      patterns.filter((pattern) => pattern !== best),
    ),
  ];
}

describe.each(Object.entries(CIRCUITS))('with %s', (_, make) => {
  it.each([1, 3])('the subset keeps %i detections of each fault, and needs all its patterns', (nDetect) => {
    for (const seed of seeds(5)) {
      const netlist = make(seed);
      const rows = randomRows(seed, 8, seed === 1 ? 1500 : 90, 0.05);
      const table = referenceTable(netlist, rows);
      const { kept, rows: picked } = compacted(netlist, stimulusOf(rows), { nDetect });
      const wanted = table.map((row) => Math.min(nDetect, onesIn(row)));
      expect(countsBy(table, kept, nDetect), `seed ${seed}`).toEqual(wanted);
      for (const left of kept)
        expect(
          countsBy(
            table,
            kept.filter((pattern) => pattern !== left),
            nDetect,
          ),
        ).not.toEqual(wanted);
      expect(picked).toEqual(kept.map((pattern) => rows[pattern]));
      expect(kept).toEqual(
        greedyOrder(
          table,
          kept.toSorted((a, b) => a - b),
        ),
      );
    }
  });
});

it('the cover is the least possible on small problems', () => {
  for (const seed of seeds(40)) {
    const random = randomStream(seed);
    const lists = seeds(25)
      .map(() => [...Array(12).keys()].filter(() => random() < 0.3))
      .filter(({ length }) => length > 0);
    const demand = Int32Array.from(lists, ({ length }) => Math.min(length, 1 + (seed % 2)));
    const covers = (has) => lists.every((list, fault) => list.filter(has).length >= demand[fault]);
    const sizes = seeds(4095)
      .filter((set) => covers((pattern) => (set >> pattern) & 1))
      .map((set) => onesIn(set.toString(2)));
    const start = Int32Array.from(
      [0, ...seeds(lists.length)],
      (count) => lists.slice(0, count).flat().length,
    );
    const cover = smallCover({
      patterns: 12,
      detectors: { start, items: Int32Array.from(lists.flat()) },
      demand,
    });
    expect([covers((pattern) => cover.includes(pattern)), cover.length], `seed ${seed}`).toEqual([
      true,
      Math.min(...sizes),
    ]);
  }
});

describe('options', () => {
  const netlist = randomCircuit(2, { inputs: 14, gates: 120, flipFlops: 4 });
  const design = compileDesign(netlist);
  const rows = randomRows(1, 18, 100);
  const detected = ({ outcome }) => Array.from(outcome.firstPattern, (first) => first >= 0);

  it('keep the original order, or all the patterns', () => {
    const { kept } = compacted(netlist, stimulusOf(rows));
    expect(compacted(netlist, stimulusOf(rows), { order: 'original' }).kept).toEqual(
      kept.toSorted((a, b) => a - b),
    );
    expect(compacted(netlist, stimulusOf(rows), { keepAll: true }).kept).toEqual(
      greedyOrder(referenceTable(netlist, rows), [...rows.keys()]),
    );
    expect(() => compacted(netlist, stimulusOf(rows), { keepAll: true, order: 'original' })).toThrow(
      /changes nothing/,
    );
    const many = bindPatterns(netlist, { random: { count: 2 ** 21 } });
    expect(() => compacted(netlist, many, { keepAll: true })).toThrow(/can be reordered/);
  });

  it('reorder with a table of a few patterns at a time', () => {
    const grader = new Grader(design.model, pinFaults(netlist), new Crew());
    const order = [
      ...steepestOrder(
        grader,
        stimulusOf(rows),
        Int32Array.from(rows.keys()),
        new Uint8Array(grader.sizes.length),
        1,
      ),
    ];
    expect(order.toSorted((a, b) => a - b)).toEqual([...rows.keys()]);
    const table = referenceTable(netlist, rows);
    const waiting = (patterns) =>
      table.reduce((sum, row) => sum + patterns.findIndex((pattern) => row[pattern] === '1') + 1, 0);
    expect(waiting(order)).toBeLessThan(0.7 * waiting([...rows.keys()]));
  });

  it('pick from a million generated patterns, with held columns', () => {
    const given = bindPatterns(netlist, { random: { count: 1e6 } }, { hold: { i3: '1', i5: 'X' } });
    const compaction = compacted(netlist, given);
    expect(detected(compaction)).toEqual(detected(grade(design, given, pinFaults(netlist))));
    expect(compaction.rows.length).toBeLessThan(compacted(netlist, stimulusOf(rows)).rows.length);
  });

  it('keep masks, expected values and launch frames with their patterns', () => {
    const faults = pinFaults(netlist, 'transition');
    const [launch, strobes] = [randomRows(2, 14, 100), randomRows(3, design.model.sinks.length, 100)];
    const given = stimulusOf(rows, {
      launch: stimulusOf(launch).source,
      strobes: matrixFromText(strobes),
      expected: matrixFromText(strobes),
    });
    const { kept, result, stimulus } = compacted(netlist, given, {}, faults);
    const table = new Reference(netlist).table(rows, namesOf(netlist, faults), { launch, strobes });
    expect(countsBy(table, kept, 1)).toEqual(countsBy(table, [...rows.keys()], 1));
    expect(result.faults.detected).toBe(table.filter((row) => row.includes('1')).length);
    expect(stimulus.expected).toEqual(matrixFromText(kept.map((pattern) => strobes[pattern])));
  });

  it('keep the pattern that launches a transition before the one that sees it', () => {
    const faults = pinFaults(netlist, 'transition');
    const given = stimulusOf(randomRows(1, 18, 2000));
    const compaction = compacted(netlist, given, {}, faults);
    const after = detected(compaction);
    expect(detected(grade(design, given, faults)).filter((was, fault) => was && !after[fault])).toEqual([]);
    expect(compaction.kept.length).toBeLessThan(200);
    expect(() => compacted(netlist, given, { order: 'steepest' }, faults)).toThrow(/cannot be reordered/);
  });

  it('leave out what an earlier job detected', () => {
    const { status: earlier } = grade(design, stimulusOf(rows.slice(0, 50)), pinFaults(netlist));
    const { kept, result } = compacted(netlist, stimulusOf(rows), { earlier });
    expect(Math.min(...kept)).toBeGreaterThanOrEqual(50);
    expect(result.faults).toEqual(grade(design, stimulusOf(rows), pinFaults(netlist)).result.faults);
  });

  it('keep one pattern of a set that detects nothing', () => {
    expect(compacted(sixNands(), stimulusOf(['XXXXX', 'XXXXX'])).kept).toEqual([0]);
  });
});

import { describe, expect, it } from 'vitest';
import { grade } from '../../../src/analysis/grading/grade.ts';
import { openTable } from '../../../src/engine/table/reader.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { matcherOf } from '../../../src/report/html/browser/query.ts';
import { histogramOf } from '../../../src/report/html/charts.ts';
import { pictureOf } from '../../../src/report/html/table-picture.ts';
import { benchText } from '../../support/bench-text.ts';
import { netlistOf } from '../../support/circuits.ts';

describe('the histogram', () => {
  it('has a bin for 0 and for each power of two', () => {
    const { labels, values, readouts } = histogramOf(Uint32Array.of(0, 0, 1, 2, 3, 8, 15));
    expect(labels).toEqual(['0', '1', '2', '4', '8']);
    expect(values).toEqual([2, 1, 2, 0, 2]);
    expect(readouts.at(-1)).toBe('2 faults by 8–15 patterns');
  });

  it('keeps apart the counts that stopped at N', () => {
    expect(histogramOf(Uint32Array.of(4, 5, 6, 6), 6).readouts.slice(-2)).toEqual([
      '2 faults by 4–5 patterns',
      '2 faults by 6 patterns or more',
    ]);
    expect(histogramOf(Uint32Array.of(0, 1, 1), 1).values).toEqual([1, 2]);
  });
});

function pictured(gates, patterns) {
  const design = compileDesign(netlistOf(benchText(3, gates)));
  const stimulus = {
    source: { kind: 'random', seed: 1, count: patterns, columns: design.netlist.inputs.length },
    warnings: [],
  };
  const { outcome } = grade(design, stimulus, pinFaults(design.netlist), { detail: 'table' });
  return { outcome, ...pictureOf(outcome.table, outcome.firstPattern, { checkpoint() {} }) };
}

describe('the picture of the table', () => {
  it.each([1, 77, 1500, 40_001])('equals a count of each entry, with %i patterns', (patterns) => {
    const { outcome, picture, sampled } = pictured(50, patterns);
    const { faults, rows, columns, span } = picture;
    expect(sampled).toBe(faults);
    expect(faults).toBeGreaterThan(rows);

    const table = openTable(outcome.table);
    const first = (fault) => (outcome.firstPattern[fault] < 0 ? patterns : outcome.firstPattern[fault]);
    const [ones, entries] = [new Int32Array(rows * columns), new Int32Array(rows * columns)];
    [...outcome.firstPattern.keys()]
      .sort((a, b) => first(a) - first(b))
      .forEach((fault, rank) => {
        const row = table.row(fault);
        for (let pattern = 0; pattern < patterns; pattern++) {
          const cell = Math.floor((rank * rows) / faults) * columns + Math.floor(pattern / span);
          ones[cell] += (row[pattern >> 5] >>> pattern) & 1;
          entries[cell]++;
        }
      });
    const expected = Buffer.from(ones.map((sum, cell) => Math.ceil((255 * sum) / entries[cell])));
    expect(picture.cells).toBe(expected.toString('base64'));
  });

  it('keeps the density of a table that it has to sample', () => {
    const { outcome, picture, sampled } = pictured(7000, 512);
    expect(sampled).toBeLessThan(picture.faults);
    const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
    expect(mean(Buffer.from(picture.cells, 'base64')) / 255).toBeCloseTo(mean(outcome.detections) / 512, 2);
  });
});

describe('a query', () => {
  const names = 'core/ALU/u7/A\tsa0\tcore/n[3]\tio/u9';

  it.each(['', ' alu  SA0 ', 'core*u7', 'n[3]', 'site:core/ALU/', 'net:core/n[3]'])('"%s" matches', (query) =>
    expect(matcherOf(query)(names)).toBe(true),
  );

  it.each(['alu sa1', 'u7*alu', 'n.3', 'site:io/', 'net:core/n', 'net:sa0'])('"%s" does not match', (query) =>
    expect(matcherOf(query)(names)).toBe(false),
  );
});

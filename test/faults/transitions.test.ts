import { describe, expect, it } from 'vitest';
import { extend } from '../../src/analysis/extension/extend.ts';
import { WINDOW } from '../../src/analysis/extension/pairs.ts';
import { grade } from '../../src/analysis/grading/grade.ts';
import { equivalenceClasses } from '../../src/faults/collapse.ts';
import { pickFaults, pinFaults } from '../../src/faults/fault-set.ts';
import { compileDesign } from '../../src/model/design.ts';
import { matrixFromText, patternText } from '../../src/patterns/bit-matrix.ts';
import { Reference, stuck, toSignals } from '../reference/simulator.ts';
import { benchOf, randomCircuit, randomRows, sixNands } from '../support/circuits.ts';
import { namesOf, stimulusOf, tableText } from '../support/tables.ts';

function faultsAt(netlist, model, sites) {
  const all = pinFaults(netlist, model);
  const names = namesOf(netlist, all);
  return pickFaults(
    all,
    sites.flatMap((site) => names.filter((name) => name.site === site).map(({ index }) => index)),
  );
}

/** For each pattern, the good value of each site at which it detects a fault, or x. */
function entriesOf(netlist, model, sites, rows) {
  const { outcome } = grade(compileDesign(netlist), stimulusOf(rows), faultsAt(netlist, model, sites), {
    detail: 'table',
  });
  const table = tableText(outcome);
  const entry = (site, pattern) =>
    table[2 * site][pattern] === '1' ? '1' : table[2 * site + 1][pattern] === '1' ? '0' : 'x';
  return rows.map((_, pattern) => sites.map((_, site) => entry(site, pattern)).join('')).join(' ');
}

describe('the examples of Ali (2020)', () => {
  const netlist = benchOf('x1 x2 x3 x4', 'y', 'p=AND(x1,x2); q=AND(x3,x4); y=OR(p,q)');
  const sites = ['x1/PI', 'x2/PI', 'x3/PI', 'x4/PI'];
  const test = ['1101', '0101', '0111', '1010'];

  it('give the tables of a sum of two products', () => {
    const rows = [...test, '1101', '0101', '1101', '0111'];
    expect(entriesOf(netlist, 'stuck-at', sites, rows)).toBe('11xx 0x0x xx11 x0x0 11xx 0x0x 11xx xx11');
    expect(entriesOf(netlist, 'transition', sites, rows)).toBe('xxxx 0xxx xx1x x0x0 x1xx 0xxx 1xxx xx1x');
    const { result } = grade(
      compileDesign(netlist),
      stimulusOf(rows),
      faultsAt(netlist, 'transition', sites),
    );
    expect(result.curve.map(({ patterns, detected }) => `${patterns}:${detected}`).join(' ')).toBe(
      '2:1 3:2 4:4 5:5 7:6 8:6',
    );
  });

  it('extend from four of its eight transitions to all', () => {
    const { result } = extend(
      compileDesign(netlist),
      stimulusOf(test),
      faultsAt(netlist, 'transition', sites),
    );
    expect([result.extension.before.detected, result.faults.detected]).toEqual([4, 8]);
    expect(result.patterns).toBeLessThanOrEqual(10);
  });

  it('give the stuck-at rows of c17', () => {
    const nodes = '3/PI 10/I2 1/PI 6/PI 11/I1 16/I2 2/PI 7/PI 19/I1 22/I2 10/O 19/O 23/I1 23/O 22/O'.split(
      ' ',
    );
    expect(entriesOf(sixNands(), 'stuck-at', nodes, ['00000', '11111', '10101'])).toBe(
      'xxxxxx00x111100 111110xx0x01101 1110xxx11x00x11',
    );
  });
});

const VARIANTS = [
  ['without X', 0, false],
  ['with X', 0.1, true],
];

describe('transition equivalence', () => {
  it.each(VARIANTS)('joins only faults with equal rows, %s', (_, unknown, unknowns) => {
    for (let seed = 0; seed < 10; seed++) {
      const netlist = randomCircuit(seed, { gates: 30, flipFlops: 2, cells: seed % 2 === 0, unknowns });
      const table = new Reference(netlist).table(
        randomRows(seed, 9, 200, unknown),
        namesOf(netlist, pinFaults(netlist, 'transition')),
      );
      const classes = equivalenceClasses(netlist, 'transition');
      expect(new Set(classes).size).toBeLessThan(classes.length);
      expect(Array.from(classes, (code) => table[code])).toEqual(table);
    }
  });

  it('is finer than that of stuck-at faults', () => {
    const netlist = benchOf('a b', 'y', 'y=AND(a,b)');
    expect(entriesOf(netlist, 'transition', ['y/I1', 'y/I2', 'y/O'], ['01', '11'])).toBe('xxx 1x1');
    expect(
      ['stuck-at', 'transition'].map((model) => new Set(equivalenceClasses(netlist, model)).size),
    ).toEqual([4, 6]);
  });
});

describe('extension', () => {
  /** It must detect the transitions that any pair of the patterns detects, and waste no step. */
  function expectComplete(netlist, rows, strobes) {
    const faults = pinFaults(netlist, 'transition');
    const given = stimulusOf(rows, { strobes: strobes && matrixFromText(strobes) });
    const { result, stimulus, outcome } = extend(compileDesign(netlist), given, faults);
    const order = [...rows.keys(), ...result.extension.added];
    expect(order.map((_, pattern) => patternText(stimulus.source.bits, pattern))).toEqual(
      order.map((pattern) => rows[pattern]),
    );

    const reference = new Reference(netlist);
    const columns = toSignals(rows);
    const good = reference.frame(columns);
    const looked = strobes && toSignals(strobes);
    const all = (1n << BigInt(rows.length)) - 1n;
    const expected = namesOf(netlist, faults).map(({ site, type }) => {
      const value = Number(type === 'stf');
      const held = good.sites.get(site)?.[value ? 'one' : 'zero'] ?? 0n;
      const fault = {
        [site]: (signal) => stuck(site, value, value ? signal.zero : signal.one)[site](signal),
      };
      return (
        (held & all) > 0n &&
        reference
          .failures(columns, fault, good)
          .some((mask, point) => mask & all & (looked?.[point].one ?? all))
      );
    });
    expect(Array.from(outcome.firstPattern, (first) => first >= 0)).toEqual(expected);
    const useful = new Set(outcome.firstPattern);
    expect(order.filter((_, at) => at >= rows.length && !useful.has(at) && !useful.has(at + 1))).toEqual([]);
    return result;
  }

  it.each(VARIANTS)('detects all that pairs can, %s', (_, unknown, unknowns) => {
    let added = 0;
    for (let seed = 0; seed < 10; seed++) {
      const netlist = randomCircuit(seed, { gates: 40, flipFlops: 2, cells: seed % 2 === 0, unknowns });
      const count = [1, 5, 20, 40][seed % 4];
      const strobes = seed % 3 ? undefined : randomRows(seed + 1, netlist.outputs.length + 2, count);
      added += expectComplete(netlist, randomRows(seed, 9, count, unknown), strobes).extension.added.length;
    }
    expect(added).toBeGreaterThan(20);
  });

  it('pairs patterns that lie further apart than one window', () => {
    // Each gate of a decoder is tested by a pattern of its own, and only the last pattern lowers the enable.
    const bits = Array.from({ length: 11 }, (_, bit) => bit);
    const words = Array.from({ length: WINDOW + 200 }, (_, word) => word.toString(2).padStart(11, '0'));
    const gates = words.map(
      (word, k) => `d${k}=AND(e,${bits.map((bit) => (word[bit] === '1' ? 'i' : 'n') + bit)})`,
    );
    const netlist = benchOf(
      `e ${bits.map((bit) => `i${bit}`).join(' ')}`,
      words.map((_, k) => `d${k}`).join(' '),
      [...bits.map((bit) => `n${bit}=NOT(i${bit})`), ...gates].join(';'),
    );
    const all = pinFaults(netlist, 'transition');
    const rises = namesOf(netlist, all).filter(({ site, type }) => /^d\d+\/I1$/.test(site) && type === 'str');
    const rows = [...words.map((word) => `1${word}`), '0'.repeat(12)];
    const { result } = extend(
      compileDesign(netlist),
      stimulusOf(rows),
      pickFaults(
        all,
        rises.map(({ index }) => index),
      ),
    );
    expect([result.extension.before.detected, result.faults.detected]).toEqual([0, words.length]);
    expect(result.extension.added).toHaveLength(2 * words.length - 1);
  });
});

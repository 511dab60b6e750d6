import { describe, expect, test } from 'vitest';
import { pointTableOf } from '../../../src/analysis/bist/points.ts';
import { compareMethods, searchChip } from '../../../src/analysis/bist/search.ts';
import { METHOD_NAMES } from '../../../src/analysis/bist/search-methods.ts';
import { pickFaults, pinFaults } from '../../../src/faults/fault-set.ts';
import { matrixFromText } from '../../../src/patterns/bit-matrix.ts';
import { randomCircuit, randomRows, sixNands } from '../../support/circuits.ts';
import { namesOf, tableText } from '../../support/tables.ts';
import { C17_PATTERNS, tabledJob } from '../dictionary/support.ts';

/** The search on a chip whose row of the fault table is given as text. */
const search = (table, row, method, stop?) =>
  searchChip(table, table.reduce(matrixFromText([...row]).ones), method, stop);
/** As in Kostin's thesis, where patterns count from 1. */
const ends = ({ sessions }) => sessions.map(({ last }) => last + 1);
const clocksOf = (sessions) => sessions.reduce((sum, { clocks }) => sum + clocks, 0);

describe("Kostin's example on c17", () => {
  const netlist = sixNands();
  const sites = '3/PI 10/I2 1/PI 6/PI 11/I1 16/I2 2/PI 7/PI 19/I1 22/I2 10/O 19/O 23/I1 23/O 22/O'.split(' ');
  const listed = namesOf(netlist, pinFaults(netlist)).filter(({ site }) => sites.includes(site));
  const faults = pickFaults(
    pinFaults(netlist),
    listed.map(({ index }) => index),
  );
  const { outcome } = tabledJob(netlist, C17_PATTERNS, { faults });
  const rows = tableText(outcome);
  const table = pointTableOf(outcome, {});
  const firstAt = (pattern) => rows.filter((row) => row.indexOf('1') === pattern - 1);

  test('reaches pattern 3 in 12 clocks by coverage, and in 8 by binary search', () => {
    const [coverage, binary] = ['coverage', 'binary'].map((method) =>
      search(table, firstAt(3)[0], method, { failures: 1 }),
    );
    expect([ends(coverage), clocksOf(coverage.sessions), coverage.failing]).toEqual([
      [2, 6, 5, 4, 3],
      12,
      [2],
    ]);
    expect([ends(binary), clocksOf(binary.sessions), binary.failing]).toEqual([[5, 2, 3], 8, [2]]);
  });

  test('has the printed means up to the first failure', () => {
    const { points, methods } = compareMethods(outcome, { failures: 1 });
    const means = Object.fromEntries(
      methods.map(({ method, sessions, clocks }) => [method, [sessions.mean, clocks.mean]]),
    );
    expect(points).toBe(10);
    expect(means).toMatchObject({ coverage: [92 / 30, 193 / 30], binary: [100 / 30, 260 / 30] });
  });

  test('after pattern 2 fails, takes 1.2 sessions and 1.4 clocks against 3 and 7', () => {
    const further = (method) =>
      firstAt(2).flatMap((row) =>
        search(table, row, method, { failures: 2 }).sessions.filter(({ first }) => first >= 2),
      );
    expect(firstAt(2)).toHaveLength(10);
    expect(new Set(ends({ sessions: further('coverage') }))).toEqual(new Set([3, 5]));
    expect([further('coverage').length, clocksOf(further('coverage'))]).toEqual([12, 14]);
    expect([further('binary').length, clocksOf(further('binary'))]).toEqual([30, 70]);
  });

  test('ends with a mean resolution of 62 / 30 by every method', () => {
    expect(compareMethods(outcome, {}).methods.map(({ suspects }) => suspects.mean)).toEqual(
      Array(4).fill(62 / 30),
    );
  });
});

describe('on a random circuit', () => {
  const { outcome } = tabledJob(randomCircuit(5, { gates: 60 }), randomRows(5, 7, 70));
  const rows = tableText(outcome);

  test('diagnostic points 1, 2, 5, 7 and 10 give the printed sets when just 5 and 6 fail', () => {
    const { outcome } = tabledJob(randomCircuit(5, { gates: 300, inputs: 20 }), randomRows(5, 20, 10));
    const rows = tableText(outcome);
    const where = (holds) =>
      [...rows.keys()].filter((fault) => holds((...ks) => ks.some((k) => rows[fault][k - 1] === '1')));
    const suspects = (sets) =>
      search(pointTableOf(outcome, { at: [0, 1, 4, 6, 9], sets }), '0000110000', 'binary').suspects;
    expect(suspects('own')).toEqual(where((f) => f(5) && !f(1, 2, 7, 10)));
    expect(suspects('union')).toEqual(where((f) => f(3, 4, 5) && f(6, 7) && !f(1, 2, 8, 9, 10)));
    expect(Math.min(suspects('own').length, suspects('union').length)).toBeGreaterThan(0);
  });

  test('the points are the patterns that detect new faults, or some of those', () => {
    const fresh = [...new Set(rows.map((row) => row.indexOf('1')))]
      .filter((first) => first >= 0)
      .sort((a, b) => a - b);
    expect([...pointTableOf(outcome, {}).patterns]).toEqual(fresh);
    expect([...pointTableOf(outcome, { points: 'all', every: 16 }).patterns]).toEqual([15, 31, 47, 63, 69]);
    expect(() => pointTableOf(outcome, { at: [70] })).toThrow(/no pattern 70/);
  });

  test('doubling takes 2i + 1 sessions for a range of 2^i, and jumping pairs the ranges', () => {
    const table = pointTableOf(outcome, { points: 'all' });
    const chip = '1'.padStart(21, '0').padEnd(70, '0');
    expect(ends(search(table, chip, 'doubling', { failures: 1 }))).toEqual([1, 3, 7, 15, 31, 23, 19, 21, 20]);
    expect(ends(search(table, chip, 'jumping', { failures: 1 }))).toEqual([3, 15, 63, 31, 23, 19, 21, 20]);
  });

  test.each(METHOD_NAMES)('%s leaves just the faults that fail alike', (method) => {
    const table = pointTableOf(outcome, { points: 'all' });
    for (const row of new Set(rows.filter((row) => row.includes('1')))) {
      const { suspects, sessions, failing, exact } = search(table, row, method);
      expect(suspects).toEqual([...rows.keys()].filter((fault) => rows[fault] === row));
      expect(
        sessions.filter(({ first, last, failed }) => row.slice(first, last + 1).includes('1') !== failed),
      ).toEqual([]);
      const all = [...row].flatMap((bit, pattern) => (+bit ? pattern : []));
      expect([failing, exact]).toEqual([method === 'coverage' ? all.slice(0, failing.length) : all, true]);
    }
    expect(search(table, '10'.repeat(35), method).exact).toBe(false);
  });

  test.each([{}, { resolution: 6 }, { failures: 2, every: 2 }, { sets: 'own', every: 3 }])(
    'the comparison with %j sums up the searches on single chips',
    (options) => {
      const table = pointTableOf(outcome, options);
      const chips = [...table.classes.items].map((fault) => rows[fault]);
      const spread = (values) => ({
        least: Math.min(...values),
        mean: values.reduce((a, b) => a + b) / values.length,
        most: Math.max(...values),
      });
      for (const cost of compareMethods(outcome, options).methods) {
        const searches = chips.map((row) => search(table, row, cost.method, options));
        expect(cost).toEqual({
          method: cost.method,
          sessions: spread(searches.map(({ sessions }) => sessions.length)),
          clocks: spread(searches.map(({ sessions }) => clocksOf(sessions))),
          suspects: spread(searches.map(({ suspects }) => suspects.length)),
        });
      }
    },
  );
});

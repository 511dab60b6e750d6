/** Each way of finding a test, alone, against every pattern of small circuits. */
import { Cadical } from 'cadical-wasm';
import { describe, expect, it } from 'vitest';
import { circuitOf } from '../../../src/analysis/generation/circuit.ts';
import { miterOf } from '../../../src/analysis/generation/miter.ts';
import { relaxerOf } from '../../../src/analysis/generation/relax.ts';
import { searchOf } from '../../../src/analysis/generation/search.ts';
import { rootOfTarget } from '../../../src/analysis/generation/targets.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { compileModel } from '../../../src/model/compile.ts';
import { matrixFromText } from '../../../src/patterns/bit-matrix.ts';
import { allRows, CIRCUITS, referenceTable, seeds } from './support.ts';

const COUNT = Number(process.env.FAULTLINE_SEEDS ?? 8);

function subject(netlist) {
  const faults = pinFaults(netlist);
  const circuit = circuitOf(compileModel(netlist), faults, {
    held: new Map(),
    usual: new Map(),
    ignored: [],
  });
  const rows = allRows(netlist);
  const table = referenceTable(netlist, rows);
  /** What the patterns that have all the entries say of a fault. */
  const under = (target, entries) =>
    rows
      .flatMap((row, pattern) =>
        entries.every((entry) => Number(row[entry >> 1]) === (entry & 1)) ? table[target][pattern] : [],
      )
      .join('');
  return { circuit, rows, table, under };
}

/** A cube must detect however it is filled; a proof must leave no pattern that does. */
const isRight = (finding, under, target, base = []) =>
  finding === 'impossible'
    ? /^0+$/.test(under(target, base))
    : /^1+$/.test(under(target, [...base, ...finding]));

describe.each(Object.entries(CIRCUITS))('with %s', (kind, make) => {
  const subjects = seeds(COUNT).map((seed) => [seed, subject(make(seed))]);

  it('the structural search is right, on an empty cube and on others', () => {
    let [asked, aborted] = [0, 0];
    for (const [seed, { circuit, table, under }] of subjects) {
      const search = searchOf(circuit);
      for (const base of [[], [2 + (seed & 1), 6 + ((seed >> 1) & 1)]]) {
        search.restart(seed, Int32Array.from(base));
        for (const target of table.keys()) {
          const finding = search.find(target, 1000, [2, Infinity]);
          asked++;
          if (finding === 'aborted') aborted++;
          else expect(isRight(finding, under, target, base), `seed ${seed}, fault ${target}`).toBe(true);
        }
      }
    }
    // It leaves to the solver only what seems to need a value of an X.
    expect(aborted).toBeLessThanOrEqual(kind === 'sources of X' ? asked / 4 : 0);
  });

  it('the SAT solver is right, and never in doubt', async () => {
    for (const [seed, { circuit, table, under }] of subjects) {
      const targets = [...table.keys()];
      for (const root of new Set(targets.map((target) => rootOfTarget(circuit, target)))) {
        const solver = await Cadical.create({ quiet: true });
        miterOf(circuit).encode(solver, root);
        for (const target of targets.filter((each) => rootOfTarget(circuit, each) === root)) {
          const finding = miterOf(circuit).solve(target, 1e6);
          expect(
            finding !== 'aborted' && isRight(finding, under, target),
            `seed ${seed}, fault ${target}`,
          ).toBe(true);
        }
        solver.dispose();
      }
    }
  });

  it('a relaxed pattern has fewer columns, and detects its faults however it is filled', () => {
    let [kept, columns] = [0, 0];
    for (const [seed, { circuit, rows, table, under }] of subjects) {
      for (let pattern = seed; pattern < rows.length; pattern += 23) {
        const targets = [...table.keys()].filter(
          (target) => table[target][pattern] === '1' && (target + pattern) % 29 === 0,
        );
        const cube = [...relaxerOf(circuit).relax(matrixFromText(rows), pattern, targets)];
        for (const target of targets)
          expect(under(target, cube), `seed ${seed}, fault ${target}`).toMatch(/^1+$/);
        kept += cube.length;
        columns += targets.length > 0 ? rows[0].length : 0;
      }
    }
    expect(kept).toBeLessThan(0.75 * columns);
  });
});

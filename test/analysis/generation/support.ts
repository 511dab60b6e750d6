import { generate } from '../../../src/analysis/generation/generate.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { STATUSES } from '../../../src/faults/status.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { columnNames, observationNames } from '../../../src/netlist/netlist.ts';
import { patternText } from '../../../src/patterns/bit-matrix.ts';
import { materialise } from '../../../src/patterns/source.ts';
import { Reference } from '../../reference/simulator.ts';
import { randomCircuit } from '../../support/circuits.ts';
import { namesOf } from '../../support/tables.ts';

/** Seeded small circuits of each kind. */
export const CIRCUITS = {
  gates: (seed) => randomCircuit(seed, { inputs: 8, gates: 40 }),
  'library cells': (seed) => randomCircuit(seed, { inputs: 5, gates: 30, flipFlops: 3, cells: true }),
  'sources of X': (seed) =>
    randomCircuit(seed, { inputs: 6, gates: 30, flipFlops: 2, cells: true, unknowns: true }),
};

export const seeds = (count) => Array.from({ length: count }, (_, seed) => seed + 1);

export function rowsOf(source) {
  const bits = materialise(source);
  return Array.from({ length: bits.count }, (_, pattern) => patternText(bits, pattern));
}

/** Every pattern that has the `held` values. */
export function allRows(netlist, held = new Map()) {
  return columnNames(netlist).reduce(
    (rows, _, column) =>
      [...(held.has(column) ? '01X'[held.get(column)] : '01')].flatMap((value) =>
        rows.map((row) => row + value),
      ),
    [''],
  );
}

/** The reference simulator's table, a row such as `0100…` for each fault. */
export function referenceTable(netlist, rows, { faults = pinFaults(netlist), ignored = [] } = {}) {
  const looks = observationNames(netlist)
    .map((_, point) => Number(!ignored.includes(point)))
    .join('');
  const strobes = ignored.length > 0 ? rows.map(() => looks) : undefined;
  return new Reference(netlist).table(rows, namesOf(netlist, faults), { strobes });
}

/** A generation, with its patterns as text and its statuses by name. */
export async function generated(netlist, options = {}, faults = pinFaults(netlist)) {
  const generation = await generate(compileDesign(netlist), faults, options);
  const statuses = Array.from(generation.status, (status) => STATUSES[status]);
  const having = (wanted) =>
    namesOf(netlist, faults)
      .filter(({ index }) => statuses[index] === wanted)
      .map(({ site, type }) => `${site} ${type}`);
  return { ...generation, rows: rowsOf(generation.stimulus.source), statuses, having };
}

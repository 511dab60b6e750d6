import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { simulateFaults } from '../../../src/analysis/grading/simulate.ts';
import { TableWriter } from '../../../src/engine/table/writer.ts';
import { pinFaults } from '../../../src/faults/fault-set.ts';
import { compileDesign } from '../../../src/model/design.ts';
import { observationNames } from '../../../src/netlist/netlist.ts';
import { maskText, Reference, toSignals } from '../../reference/simulator.ts';
import { stimulusOf } from '../../support/tables.ts';

/** Makes paths in a folder that goes when the file's tests end. */
export function scratchPaths() {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  let made = 0;
  return () => join(folder, `${made++}`);
}

/** A simulation that kept its table. */
export function tabledJob(netlist, rows, { faults = pinFaults(netlist), more = {}, request = {} } = {}) {
  const design = compileDesign(netlist);
  const stimulus = stimulusOf(rows, more);
  const outcome = simulateFaults(design, stimulus, faults, { ...request, detail: 'table' });
  return { design, model: design.model, stimulus, faults, request, outcome };
}

/** A job whose table is given: a row such as `0100` for each fault, of at most 32 patterns. */
export function jobOfTable(netlist, rows) {
  const count = rows[0].length;
  const index = Uint16Array.from({ length: 2 * Math.ceil(rows.length / 2) }, (_, row) => row + 1);
  const slots = Uint32Array.from(rows, (row) => Number.parseInt([...row].reverse().join(''), 2));
  const bytes = new Uint8Array([...new Uint8Array(index.buffer), ...new Uint8Array(slots.buffer)]);
  const numbers = Int32Array.from({ length: rows.length + 1 }, (_, row) => row);
  const piece = { first: 0, count, words: 1, firstRow: 0, rowCount: rows.length, offset: 0, bytes };
  const table = new TableWriter({ start: numbers, items: numbers }).finish(count, [piece]);
  const stimulus = stimulusOf(Array(count).fill('0'.repeat(netlist.inputs.length)));
  const faults = { ...pinFaults(netlist), codes: numbers.subarray(0, -1) };
  return { design: compileDesign(netlist), stimulus, faults, request: {}, outcome: { table } };
}

/** The reference's masks, one for each observation point, as `{pattern, points}`. */
export function failuresOf(masks, count) {
  const texts = masks.map((mask) => mask && maskText(mask, count));
  const failures = [];
  for (let pattern = 0; pattern < count; pattern++) {
    const points = texts.flatMap((text, point) => (text && text[pattern] === '1' ? point : []));
    if (points.length > 0) failures.push({ pattern, points });
  }
  return failures;
}

/** Gives the failures, with named outputs, of a chip with any fault of the reference simulator. */
export function testerOf(netlist, rows) {
  const reference = new Reference(netlist);
  const columns = toSignals(rows);
  const good = reference.frame(columns);
  const names = observationNames(netlist);
  return (fault) =>
    failuresOf(reference.failures(columns, fault, good), rows.length).map(({ pattern, points }) => ({
      pattern,
      outputs: points.map((point) => names[point]),
    }));
}

/** The patterns of Kostin's example for c17. */
export const C17_PATTERNS = '11001 10010 00100 01000 10001 00011 00111 01111 11110 11100'.split(' ');

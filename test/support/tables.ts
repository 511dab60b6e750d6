import { openTable } from '../../src/engine/table/reader.ts';
import { faultName } from '../../src/faults/fault-set.ts';
import { matrixFromText } from '../../src/patterns/bit-matrix.ts';
import { storedSource } from '../../src/patterns/source.ts';

/** Patterns given as text, as a stimulus. */
export const stimulusOf = (rows, more = {}) => ({
  source: storedSource(matrixFromText(rows)),
  warnings: [],
  ...more,
});

/** Every fault of a set as `{index, site, type}`. */
export const namesOf = (netlist, faults) =>
  Array.from(faults.codes, (_, index) => faultName(netlist, faults, index));

/** An outcome's table as the reference simulator gives it: a row such as `0100…` for each fault. */
export function tableText(outcome) {
  const table = openTable(outcome.table);
  const rows = Array.from({ length: table.faults }, (_, fault) =>
    Array.from(table.row(fault), (word) => [...word.toString(2).padStart(32, '0')].reverse().join(''))
      .join('')
      .slice(0, table.patterns),
  );
  table.close();
  return rows;
}

export const onesIn = (row) => row.replaceAll('0', '').length;

/** A heading of column names in any order, then a row for each pattern; between commas, semicolons or tabs. */
import { CsvError, parse } from 'csv-parse/sync';
import { inputError } from '../../common/errors.ts';
import type { FileChain } from '../../patterns/pattern-file.ts';
import { readChainNote } from './chain-note.ts';
import type { PatternFormat } from './options.ts';
import { noPatterns } from './row-list.ts';
import { Table } from './table.ts';

/** A spreadsheet runs a cell that starts like a formula, so such a name is written after an apostrophe. */
export const NEEDS_APOSTROPHE = /^'*[=+\-@#\s＝＋－＠]/;

/** A line of values alone, whatever separates them. */
const VALUES = /^[ \t"]*[01xXzZ-][01xXzZ \t",;-]*$/m;

export const csv: PatternFormat = {
  name: 'csv',
  recognises: ({ text }) => VALUES.test(text),
  read({ text }, options) {
    const chains: FileChain[] = [];
    let table: Table | undefined;
    let width = 0;
    const onRecord = (record: string[], { lines: line }: { lines: number }): null => {
      const cells = record.map((cell) => cell.trim());
      // Spreadsheets fill rows up with empty cells.
      while (cells.length > (cells[0] ? width : 0) && !cells.at(-1)) cells.pop();
      if (cells[0]?.startsWith('#')) chains.push(...readChainNote(cells[0], line));
      else if (cells.length === 0 || (!table && /^sep=.?$/i.test(cells[0]))) return null;
      else if (table) table.add(cells, line);
      else {
        table = new Table(
          cells.map((cell) => (cell[0] === "'" && NEEDS_APOSTROPHE.test(cell) ? cell.slice(1) : cell)),
          options,
          line,
        );
        width = cells.length;
      }
      return null;
    };
    try {
      parse(text, {
        delimiter: delimiterOf(text),
        record_delimiter: '\n',
        relax_column_count: true,
        relax_quotes: true,
        trim: true,
        on_record: onRecord,
      });
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      throw inputError(
        'syntax',
        `The CSV is malformed. ${error.message.slice(0, 200)}.`,
        Number(error.lines) || undefined,
      );
    }
    if (!table) throw noPatterns();
    return table.finish(chains);
  },
};

/** Names may hold any sign, so the delimiter is taken from a row of values. */
function delimiterOf(text: string): string {
  const row = VALUES.exec(text)?.[0].trim() ?? '';
  return [',', ';', '\t'].find((sign) => row.includes(sign)) ?? ',';
}

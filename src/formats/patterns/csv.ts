/** A heading of column names in any order, then a row for each pattern; between commas, semicolons or tabs. */
import { CsvError, parse } from 'csv-parse/sync';
import { inputError } from '../../common/errors.ts';
import type { FileChain } from '../../patterns/pattern-file.ts';
import { readChainNote } from './chain-note.ts';
import type { PatternFormat } from './options.ts';
import { RowList } from './row-list.ts';
import { Table } from './table.ts';

/** A spreadsheet runs a cell that starts like a formula, so such a name is written after an apostrophe. */
export const NEEDS_APOSTROPHE = /^'*[=+\-@#\s＝＋－＠]/;

/** A line that starts with a value, and the delimiter that follows it, if any. */
const VALUES = /^[ "]*[01xXzZ-]+(?:\.0+)?[ "]*([,;\t]|$)/m;

export const csv: PatternFormat = {
  name: 'csv',
  recognises: ({ text }) => VALUES.test(text),
  read({ text }, options) {
    const chains: FileChain[] = [];
    const unnamed = new RowList(options);
    let table: Table | undefined;
    let width = 0;
    forEachRecord(text, (cells, line) => {
      // Spreadsheets fill rows up with empty cells.
      while (cells.length > (cells[0] ? width : 0) && !cells.at(-1)) cells.pop();
      if (cells.length === 0 || (width === 0 && /^sep=.?$/i.test(cells[0]))) return;
      // Among the rows, `#N/A` is a spreadsheet's error, and no comment.
      if (cells[0].startsWith('#') && (width === 0 || /^#(?:\s|$)/.test(cells[0]))) {
        chains.push(...readChainNote(cells[0], line));
        return;
      }
      if (table) table.add(cells.map(withoutPoint), line);
      else if (width > 0 || areValues(cells))
        unnamed.add(cells.map((cell) => (cell.length === 1 ? cell : '?')).join(''), '', line);
      else table = new Table(cells.map(withoutApostrophe), options, line);
      width ||= cells.length;
    });
    return table?.finish(chains) ?? unnamed.finish();
  },
};

/** Columns may be named 0 and 1, but not twice. */
function areValues(cells: string[]): boolean {
  return cells.every((cell) => /^[01x]$/i.test(cell)) && new Set(cells).size < cells.length;
}

/** Data frames write whole numbers as `1.0`. */
function withoutPoint(cell: string): string {
  return cell[1] === '.' && /^[01]\.0+$/.test(cell) ? cell[0] : cell;
}

function withoutApostrophe(cell: string): string {
  return cell[0] === "'" && NEEDS_APOSTROPHE.test(cell) ? cell.slice(1) : cell;
}

function forEachRecord(text: string, visit: (cells: string[], line: number) => void): void {
  try {
    parse(text, {
      delimiter: delimiterOf(text),
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      trim: true,
      on_record(record, { lines }) {
        visit(
          record.map((cell) => cell.trim()),
          lines,
        );
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw inputError(
      'syntax',
      `The CSV is malformed. ${error.message.slice(0, 200)}.`,
      Number(error.lines) || undefined,
    );
  }
}

/** Names may hold any sign, so the delimiter is taken from the last row, or else the first that looks like one. */
function delimiterOf(text: string): string {
  const rows = text.trimEnd();
  return (VALUES.exec(rows.slice(rows.lastIndexOf('\n') + 1)) ?? VALUES.exec(rows))?.[1] || ',';
}

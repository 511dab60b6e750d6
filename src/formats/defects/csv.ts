/** Tables of cell defects, bridges or conditions, each under a heading that says which it is. */
import { CsvError, parse } from 'csv-parse/sync';
import { inputError } from '../../common/errors.ts';
import { listSome, quote } from '../../common/wording.ts';
import type { DefectFile } from '../../faults/defects/defect-file.ts';
import type { Format } from '../format.ts';
import { lineAt } from '../text.ts';
import { Collector, type Fields } from './collector.ts';

/** A heading is known by the first two of its columns. */
const TABLES = [
  {
    add: 'addCellDefect',
    columns: ['cell', 'defect', 'inputs', 'output', 'vectors', 'function', 'probability'],
  },
  { add: 'addBridge', columns: ['net1', 'net2', 'type', 'probability'] },
  { add: 'addCondition', columns: ['site', 'value', 'when', 'name', 'probability'] },
] as const;

type Table = (typeof TABLES)[number];

const DELIMITERS = [',', ';', '\t'];

/** It would pass for a comment, and its defect would be lost. */
const SPREADSHEET_ERROR = /^#(?:N\/A|DIV\/0!|REF!|VALUE!|NUM!|NAME\?)/m;

/** The first heading is looked for in this much of the file. */
const OPENING = 1 << 16;

const namesIn = (cells: string[]): string[] =>
  cells.map((cell) => cell.replaceAll('"', '').trim().toLowerCase());

function tableOf(names: string[]): Table | undefined {
  return TABLES.find(({ columns }) => names.includes(columns[0]) && names.includes(columns[1]));
}

function delimiterOf(text: string): string | undefined {
  for (const line of text.slice(0, OPENING).split('\n')) {
    const found = DELIMITERS.find((delimiter) => tableOf(namesIn(line.split(delimiter))));
    if (found && !line.startsWith('#')) return found;
  }
  return undefined;
}

export const csv: Format<DefectFile> = {
  name: 'csv',
  recognises: ({ text }) => delimiterOf(text) !== undefined,
  read({ text }) {
    const broken = SPREADSHEET_ERROR.exec(text);
    if (broken) {
      const detail = `The row begins with ${quote(broken[0])}, a spreadsheet's error. Give the value.`;
      throw inputError('syntax', detail, lineAt(text, broken.index));
    }
    const collector = new Collector();
    const delimiter = delimiterOf(text) ?? ',';
    let heading: { table: Table; names: string[] } | undefined;
    forEachRecord(text, delimiter, (cells, line) => {
      const names = namesIn(cells);
      const table = tableOf(names);
      if (table) {
        checkHeading(table, names, line, collector);
        heading = { table, names };
      } else if (heading) {
        const fields = fieldsOf(heading.names, cells, line);
        // Where the comma parts no cells, it is the decimal sign.
        if (delimiter !== ',') fields.probability &&= fields.probability.replace(',', '.');
        collector[heading.table.add](fields, line);
      } else if (cells.filter(Boolean).length > 1) {
        const headings = TABLES.map(({ columns }) => quote(columns.join(','))).join(', ');
        throw inputError('syntax', `This row has no heading above it. Begin with one of ${headings}.`, line);
      }
    });
    return collector.finish();
  },
};

function checkHeading({ add, columns }: Table, names: string[], line: number, collector: Collector): void {
  const twice = columns.find((column) => names.indexOf(column) !== names.lastIndexOf(column));
  if (twice) throw inputError('syntax', `The heading has the column ${quote(twice)} twice.`, line);
  // Without these, a slip in the heading would make every defect gate-redundant, or always active.
  const needed = { addCellDefect: ['vectors', 'function'], addBridge: ['net1'], addCondition: ['when'] }[add];
  if (!needed.some((column) => names.includes(column)))
    throw inputError(
      'syntax',
      `The heading needs the column ${needed.map((name) => quote(name)).join(' or ')}.`,
      line,
    );
  const others = names.filter((name) => name && !(columns as readonly string[]).includes(name));
  if (others.length > 0)
    collector.warn(
      `Line ${line}: columns other than ${columns.join(', ')} are not read: ${listSome(others.map((name) => quote(name)))}.`,
    );
}

function fieldsOf(names: string[], cells: string[], line: number): Fields {
  const stray = cells.find((cell, column) => cell && !names[column]);
  if (stray)
    throw inputError(
      'syntax',
      `The cell ${quote(stray)} has no heading. Quote a cell that holds the separator.`,
      line,
    );
  // In a spreadsheet, an apostrophe keeps 0011 or -11 as text.
  return Object.fromEntries(
    cells.flatMap((cell, column) => (cell ? [[names[column], cell.replace(/^'/, '')]] : [])),
  );
}

function forEachRecord(
  text: string,
  delimiter: string,
  visit: (cells: string[], line: number) => void,
): void {
  const options = {
    delimiter,
    comment: '#',
    comment_no_infix: true,
    relax_column_count: true,
    relax_quotes: true,
  };
  try {
    parse(text, {
      ...options,
      ltrim: true,
      on_record(record: string[], { lines }) {
        const cells = record.map((cell) => cell.trim());
        if (cells.some(Boolean) && !cells[0].startsWith('#')) visit(cells, lines);
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw inputError(
      'syntax',
      'A quoted cell is not closed properly. Check its quotes.',
      Number(error.lines),
    );
  }
}

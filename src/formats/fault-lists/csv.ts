/** Rows `site,type`, as in faultline's own downloads. With a header, the two may stand among other columns. */
import { CsvError, parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { inputError } from '../../common/errors.ts';
import { faultName } from '../../faults/fault-set.ts';
import { STATUSES } from '../../faults/status.ts';
import { type FaultListFormat, faultType, type ListedFault, opensWith, rowError } from './fault-list.ts';

const HEADER = /^(?=.*\bsite\b)(?=.*\btype\b).*[,;\t]/i;
const ROW = /[,;\t] *"?(?:sa[01]|st[rf])"? *(?:[,;\t]|$)/i;

export const csv: FaultListFormat = {
  name: 'csv',
  naming: 'pins',
  recognises: ({ text }) => opensWith(text, HEADER) || opensWith(text, ROW),
  read({ text }) {
    const faults: ListedFault[] = [];
    let columns: number[] | undefined;
    forEachRecord(text, (cells, line) => {
      if (!columns) {
        const named = ['site', 'type'].map((name) => cells.findIndex((cell) => cell.toLowerCase() === name));
        columns = named.includes(-1) ? [0, 1] : named;
        if (columns === named) return;
      }
      const [site, type] = columns.map((column) => cells[column]);
      if (!site || !type) throw rowError(cells.join(','), 'U1/A,sa0', line);
      // Downloads put an apostrophe before a name that a spreadsheet would take for a formula.
      faults.push({ site: site.replace(/^'(?=[=+@-])/, ''), ...faultType(type, line), line });
    });
    return faults;
  },
  *write(netlist, faults, status) {
    yield 'site,type,status\n';
    for (let index = 0; index < faults.codes.length; index++) {
      const { site, type } = faultName(netlist, faults, index);
      yield stringify([[site, type, STATUSES[status[index]]]], { quoted_match: /^#/ });
    }
  },
};

function forEachRecord(text: string, visit: (cells: string[], line: number) => void): void {
  try {
    parse(text, {
      delimiter: [',', ';', '\t'],
      comment: '#',
      comment_no_infix: true,
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      on_record(record: string[], { lines }) {
        const cells = record.map((cell) => cell.trim());
        // Spreadsheets leave rows of empty cells, and may name their separator in a first row `sep=;`.
        if (cells.some(Boolean) && !/^sep=$/i.test(cells[0])) visit(cells, lines);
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

/** Collections of rows, and how any stretch of one becomes JSON, NDJSON or CSV. */
import { stringify } from 'csv-stringify/sync';

export const ROW_FORMATS = {
  json: 'application/json',
  ndjson: 'application/x-ndjson',
  csv: 'text/csv',
};

export type RowFormat = keyof typeof ROW_FORMATS;

/** Rows that are made one at a time, in any order, so that no collection is ever held whole. */
export interface Rows<Row extends object = object> {
  total: number;
  at(position: number): Row;
  /** The CSV header. A cell is the row's field of the same name, unless there is `cells`. */
  columns: string[];
  cells?(row: Row): unknown[];
  /** Further fields of a JSON page. */
  extra?: object;
  /** The most rows in one chunk, if only so many are at hand. */
  batch?: number;
}

/** The CSV form of a collection's rows. */
export type Columns<Row extends object> = Pick<Rows<Row>, 'columns' | 'cells'>;

/** Which rows, and in what form. A JSON page holds `PAGE_ROWS` unless told otherwise; the other forms hold all. */
export interface RowOptions {
  format?: RowFormat;
  offset?: number;
  limit?: number;
}

export const PAGE_ROWS = 100;

/** A stretch of a download, and the position at which the next begins. The last has none. */
export interface Chunk {
  content: string | Uint8Array;
  next?: number;
}

/** Small enough that a thread is soon free for others, large enough that handing over costs little. */
export const CHUNK_SIZE = 1 << 20;

/** The chunk that begins at row `from`. */
export function encodeRows(rows: Rows, options: RowOptions, from = options.offset ?? 0): Chunk {
  const { format = 'json', offset = 0, limit = format === 'json' ? PAGE_ROWS : Infinity } = options;
  const end = Math.min(rows.total, offset + limit);
  const encoder = ENCODERS[format];
  let text = from === offset ? encoder.head(rows, offset) : '';
  let next = from;
  while (
    next < end &&
    next - from < (rows.batch ?? Infinity) &&
    (next === from || text.length < CHUNK_SIZE)
  ) {
    text += encoder.row(rows, rows.at(next), next === offset);
    next++;
  }
  return next < end ? { content: text, next } : { content: text + encoder.tail };
}

interface Encoder {
  head(rows: Rows, offset: number): string;
  row(rows: Rows, row: object, first: boolean): string;
  tail: string;
}

const ENCODERS: Record<RowFormat, Encoder> = {
  json: {
    head: ({ total, extra }, offset) =>
      `${JSON.stringify({ total, offset, ...extra }).slice(0, -1)},"items":[`,
    row: (_, row, first) => (first ? '' : ',') + JSON.stringify(row),
    tail: ']}\n',
  },
  ndjson: { head: () => '', row: (_, row) => `${JSON.stringify(row)}\n`, tail: '' },
  csv: {
    head: ({ columns }) => csvLine(columns),
    row: ({ columns, cells }, row) => csvLine(cells?.(row) ?? columns.map((name) => Reflect.get(row, name))),
    tail: '',
  },
};

/** A name that a spreadsheet would take for a formula gets an apostrophe in front. */
function csvLine(cells: unknown[]): string {
  return stringify([cells], { escape_formulas: true });
}

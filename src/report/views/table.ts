import { limitError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import type { TableData } from '../../engine/table/format.ts';
import { type FaultTable, openTable } from '../../engine/table/reader.ts';
import { type FaultName, faultName } from '../../faults/fault-set.ts';
import { defineChunks, ROW_FILES } from '../download.ts';
import {
  CHUNK_SIZE,
  type Chunk,
  type Columns,
  encodeRows,
  type RowFormat,
  type RowOptions,
  type Rows,
} from '../rows.ts';
import { type GradedJob, type JobContext, lastValue, requireDetail } from './context.ts';
import { type FaultFilter, filterFaults } from './fault-filter.ts';
import { faultCells } from './faults.ts';

export interface TableOptions extends FaultFilter, Omit<RowOptions, 'format'> {
  by?: 'fault' | 'pattern';
  format?: RowFormat | 'binary';
}

export interface TableRow extends FaultName {
  /** `1` where the pattern detects the fault, pattern 0 first. */
  patterns: string;
}

export interface PatternRow {
  pattern: number;
  faults: FaultName[];
}

export const TABLE_CSV: Columns<TableRow> = { columns: ['index', 'site', 'type', 'patterns'] };

const PATTERN_CSV: Columns<PatternRow> = {
  columns: ['pattern', 'indexes', 'faults'],
  cells: ({ pattern, faults }) => [pattern, ...faultCells(faults)],
};

/** The table, or its transpose, over the chosen faults. Bit `k` of a line is bit `k % 32` of word `k >> 5`. */
interface BitLines {
  count: number;
  bits: number;
  at(line: number): Uint32Array;
}

/** A row of text must stay well below the longest string. */
const MAX_TEXT_PATTERNS = 2 ** 27;
const BINARY = { name: 'binary', extension: 'bin', mediaType: 'application/octet-stream' };

export const tableRows = defineChunks(
  import.meta.url,
  'table',
  [...ROW_FILES, BINARY],
  ({ job }: JobContext, options: TableOptions, from) => {
    requireDetail(job, 'table', 'fault table');
    const { by, format, ...paging } = options;
    const indexes = filterFaults(job, options);
    const table = openTable(job.outcome.table as TableData);
    try {
      const lines = (by === 'pattern' ? linesByPattern : linesByFault)(table, indexes);
      if (format === 'binary') return encodeBinary(lines, paging, from);
      return encodeRows(
        (by === 'pattern' ? rowsByPattern : rowsByFault)(job, indexes, lines),
        { ...paging, format },
        from,
      );
    } finally {
      table.close();
    }
  },
);

function linesByFault(table: FaultTable, indexes: Int32Array): BitLines {
  return { count: indexes.length, bits: table.patterns, at: (line) => table.row(indexes[line]) };
}

const rememberedWords = lastValue<Uint32Array>();

/** One pass over the faults serves 32 patterns. */
function linesByPattern(table: FaultTable, indexes: Int32Array): BitLines {
  const wordOfEachFault = (first: number): Uint32Array => {
    const words = new Uint32Array(indexes.length);
    const block = table.blocks().find((other) => other.first <= first && first < other.first + other.count);
    for (let at = 0; block && at < words.length; at++)
      words[at] = block.row(indexes[at])?.[(first - block.first) / 32] ?? 0;
    return words;
  };
  return {
    count: table.patterns,
    bits: indexes.length,
    at(pattern) {
      const words = rememberedWords(indexes, pattern >> 5, () => wordOfEachFault(pattern & ~31));
      const line = new Uint32Array(Math.ceil(words.length / 32));
      for (let at = 0; at < words.length; at++) line[at >> 5] |= ((words[at] >>> pattern) & 1) << at;
      return line;
    },
  };
}

function rowsByFault({ design, faults }: GradedJob, indexes: Int32Array, lines: BitLines): Rows<TableRow> {
  if (lines.bits > MAX_TEXT_PATTERNS) {
    throw limitError(
      'result-too-large',
      `A row of text holds ${plural(MAX_TEXT_PATTERNS, 'pattern')} at most. Use the format binary.`,
    );
  }
  const quads = new Uint32Array(Math.ceil(lines.bits / 4));
  const digits = Buffer.from(quads.buffer, 0, lines.bits);
  return {
    ...TABLE_CSV,
    total: lines.count,
    at(position) {
      const line = lines.at(position);
      // The product spreads four bits over four bytes, and 0x30 makes each a digit.
      for (let at = 0; at < quads.length; at++) {
        quads[at] = ((((line[at >> 3] >>> (4 * at)) & 15) * 0x204081) & 0x01010101) | 0x30303030;
      }
      return { ...faultName(design.netlist, faults, indexes[position]), patterns: digits.toString('latin1') };
    },
  };
}

function rowsByPattern(
  { design, faults }: GradedJob,
  indexes: Int32Array,
  lines: BitLines,
): Rows<PatternRow> {
  return {
    ...PATTERN_CSV,
    total: lines.count,
    at(pattern) {
      const line = lines.at(pattern);
      const detected = indexes.filter((_, at) => (line[at >> 5] >>> at) & 1);
      return { pattern, faults: Array.from(detected, (index) => faultName(design.netlist, faults, index)) };
    },
  };
}

/** "FLTB", then the rows, the bits of a row and the bytes of a row as little-endian uint32, then the rows, low bit first. */
function encodeBinary(lines: BitLines, { offset = 0, limit = Infinity }: RowOptions, from = offset): Chunk {
  const end = Math.max(offset, Math.min(lines.count, offset + limit));
  const rowBytes = Math.ceil(lines.bits / 8);
  const next = Math.min(end, from + Math.ceil(CHUNK_SIZE / rowBytes));
  const head =
    from === offset ? [Buffer.from('FLTB').readUInt32LE(), end - offset, lines.bits, rowBytes] : [];
  const content = new Uint8Array(4 * head.length + (next - from) * rowBytes);
  new Uint32Array(content.buffer, 0, head.length).set(head);
  for (let line = from, at = 4 * head.length; line < next; line++, at += rowBytes) {
    content.set(new Uint8Array(lines.at(line).buffer, 0, rowBytes), at);
  }
  return next < end ? { content, next } : { content };
}

/** Looks up the bits of what `encodeBinary` has written. Beyond the table, they are 0. */
export function binaryReader(bytes: Buffer): (row: number, bit: number) => boolean {
  const [bits, rowBytes] = [bytes.readUInt32LE(8), bytes.readUInt32LE(12)];
  const rows = bytes.subarray(16);
  return (row, bit) => bit >= 0 && bit < bits && ((rows[row * rowBytes + (bit >> 3)] >> (bit & 7)) & 1) === 1;
}

/**
 * A fault table is kept as *pieces*, each some rows over one block of patterns, so that threads can write them in
 * any order and no one holds the whole. A piece is a 16-bit entry for each row (0 if the row is empty here, else its
 * slot plus 1), padded to 4 bytes, and then the slots: `words` 32-bit words each, the block's first pattern in bit 0.
 *
 * A table file is stored with a job, so its layout is fixed. All numbers are little-endian:
 *
 *     the pieces
 *     for each piece, six doubles: first, count, words, firstRow, rowCount, offset
 *     for each fault and one more, an int32: where its rows start in the next list
 *     int32 row numbers; a fault's patterns are the union of its rows
 *     five doubles: pieces, faults, row numbers, patterns, and `FILE_MARK`
 */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { Lists } from '../../common/arrays.ts';

export interface PieceShape {
  /** The block's patterns; `first` is a multiple of 32. */
  first: number;
  count: number;
  words: number;
  firstRow: number;
  rowCount: number;
}

/** A piece at `offset` in the table's file, or else in `bytes`. */
export interface Piece extends PieceShape {
  offset: number;
  bytes?: Uint8Array;
}

export interface Directory {
  patterns: number;
  faultRows: Lists;
  pieces: Piece[];
}

/** A table as plain data: the path of its file, or itself if it was kept in memory. */
export type TableData = string | Directory;

/** "FLT" and the layout's version, 1. */
const FILE_MARK = 0x464c5401;
const FIELDS = ['first', 'count', 'words', 'firstRow', 'rowCount', 'offset'] as const;
const TRAILER_BYTES = 5 * 8;

export function indexBytes(rowCount: number): number {
  return 4 * Math.ceil(rowCount / 2);
}

/** What follows the pieces in a file. */
export function encodeDirectory({
  patterns,
  faultRows: { start, items },
  pieces,
}: Directory): NodeJS.ArrayBufferView[] {
  const entries = new Float64Array(FIELDS.length * pieces.length);
  for (let at = 0; at < entries.length; at++)
    entries[at] = pieces[Math.floor(at / FIELDS.length)][FIELDS[at % FIELDS.length]];
  return [
    entries,
    start,
    items,
    Float64Array.of(pieces.length, start.length - 1, items.length, patterns, FILE_MARK),
  ];
}

/** A file's directory, and how many bytes of pieces come before it. */
export function readDirectory(path: string): Directory & { pieceBytes: number } {
  const file = openSync(path, 'r');
  let position = fstatSync(file).size;
  const before = <View extends NodeJS.ArrayBufferView>(view: View): View => {
    position -= view.byteLength;
    if (position < 0) throw new Error('A fault table is cut short.');
    readSync(file, view, 0, view.byteLength, position);
    return view;
  };
  try {
    const [pieceCount, faults, rowNumbers, patterns, mark] = before(new Float64Array(TRAILER_BYTES / 8));
    if (mark !== FILE_MARK) throw new Error('A fault table is damaged, or was written by a newer release.');
    const items = before(new Int32Array(rowNumbers));
    const start = before(new Int32Array(faults + 1));
    const entries = before(new Float64Array(FIELDS.length * pieceCount));
    const pieces = Array.from({ length: pieceCount }, (_, piece): Piece => {
      const [first, count, words, firstRow, rowCount, offset] = entries.subarray(piece * FIELDS.length);
      return { first, count, words, firstRow, rowCount, offset };
    });
    return { patterns, faultRows: { start, items }, pieces, pieceBytes: position };
  } finally {
    closeSync(file);
  }
}

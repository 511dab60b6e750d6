/** The fast way through plain rows: straight from the bytes, for files whose rows are all laid out alike. */
import { X } from '../../netlist/logic.ts';
import { type BitMatrix, createMatrix, unknownPlane } from '../../patterns/bit-matrix.ts';
import type { PatternFile } from '../../patterns/pattern-file.ts';
import { CHAIN_NOTE } from './chain-note.ts';
import type { PatternOptions } from './options.ts';
import { checkCount, NO_VALUE, TRIT_OF } from './packer.ts';
import { rowsFile } from './row-list.ts';

const [LF, CR, SPACE, HASH, STAR] = [...'\n\r #*'].map((letter) => letter.charCodeAt(0));

/** The offset of the first line from `at` that is neither empty nor a plain comment. */
function skipComments(bytes: Buffer, from: number): number {
  let at = from;
  for (;;) {
    if (bytes[at] === HASH || bytes[at] === STAR) {
      if (bytes.toString('latin1', at + 1, at + 1 + CHAIN_NOTE.length) === CHAIN_NOTE) return at;
      while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    } else if (bytes[at] === LF || bytes[at] === CR) at++;
    else return at;
  }
}

/** The first row, if it is `values` or `values expected` and nothing else. */
export function firstRow(bytes: Buffer): { start: number; values: number; expected: number } | undefined {
  const widthAt = (from: number): number => {
    let end = from;
    while (end < bytes.length && TRIT_OF[bytes[end]] !== NO_VALUE) end++;
    return end - from;
  };
  const start = skipComments(bytes, 0);
  const values = widthAt(start);
  const expected = bytes[start + values] === SPACE ? widthAt(start + values + 1) : 0;
  const ends = endsLine(bytes, start + values + (expected && expected + 1));
  // In UTF-16, the second byte of a comment sign or a value is zero.
  return values > 0 && ends && bytes[1] !== 0 ? { start, values, expected } : undefined;
}

function endsLine(bytes: Buffer, at: number): boolean {
  return at === bytes.length || bytes[at] === LF || bytes[at] === CR;
}

/** Gives nothing for a file with anything irregular in it, which the general reader then reads or refuses. */
export function readUniformRows(bytes: Buffer, options: PatternOptions): PatternFile | undefined {
  const first = firstRow(bytes);
  if (!first) return undefined;
  const { values, expected } = first;
  const length = values + (expected && expected + 1);
  const starts = new Uint32Array(Math.ceil(bytes.length / (length + 1)) + 32);
  let count = 0;
  for (let at = first.start; at < bytes.length; at = skipComments(bytes, at + length)) {
    if (!endsLine(bytes, at + length) || (expected && bytes[at + values] !== SPACE)) return undefined;
    starts[count++] = at;
  }
  checkCount(count, options);

  const matrix = createMatrix(values + expected, count);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let word = 0; word < matrix.stride; word++) {
    const rows = starts.subarray(32 * word, Math.min(count, 32 * word + 32));
    const read =
      transpose(view, rows, 0, values, matrix, word) &&
      transpose(view, rows, values + 1, expected, matrix, values * matrix.stride + word);
    if (!read) return undefined;
  }
  const line = bytes.toString('latin1', 0, first.start).split(/\r\r?\n|[\r\n]/).length;
  return rowsFile(matrix, [0, values, expected], line);
}

/** Turns `width` characters from `offset` of up to 32 rows into a word for each column, from word `to` on. */
function transpose(
  view: DataView,
  rows: Uint32Array,
  offset: number,
  width: number,
  matrix: BitMatrix,
  to: number,
): boolean {
  const { ones, stride } = matrix;
  for (let column = 0; column < width; column += 4) {
    const at = to + column * stride;
    if (rows.length === 32 && column + 4 <= width && packFour(view, rows, offset + column, ones, at, stride))
      continue;
    for (let next = 0; next < Math.min(4, width - column); next++) {
      if (!packOne(view, rows, offset + column + next, matrix, at + next * stride)) return false;
    }
  }
  return true;
}

/**
 * Four columns of 32 rows at once; false unless all are 0 or 1. The low bits of four characters are masked out of
 * one load, so that after eight rows each byte of `a` to `d` holds eight patterns of one column.
 */
function packFour(
  view: DataView,
  rows: Uint32Array,
  offset: number,
  ones: Uint32Array,
  to: number,
  stride: number,
): boolean {
  const ZEROS = 0x30303030;
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let seen = 0;
  for (let row = 0; row < 8; row++) {
    const first = view.getInt32(rows[row] + offset, true) ^ ZEROS;
    const second = view.getInt32(rows[row + 8] + offset, true) ^ ZEROS;
    const third = view.getInt32(rows[row + 16] + offset, true) ^ ZEROS;
    const fourth = view.getInt32(rows[row + 24] + offset, true) ^ ZEROS;
    seen |= first | second | third | fourth;
    a |= first << row;
    b |= second << row;
    c |= third << row;
    d |= fourth << row;
  }
  if (seen & ~0x01010101) return false;
  for (let column = 0, shift = 0; column < 4; column++, shift += 8) {
    ones[to + column * stride] =
      ((a >>> shift) & 255) |
      (((b >>> shift) & 255) << 8) |
      (((c >>> shift) & 255) << 16) |
      ((d >>> shift) << 24);
  }
  return true;
}

function packOne(view: DataView, rows: Uint32Array, offset: number, matrix: BitMatrix, to: number): boolean {
  let ones = 0;
  let unknown = 0;
  for (let row = 0; row < rows.length; row++) {
    const value = TRIT_OF[view.getUint8(rows[row] + offset)];
    if (value === NO_VALUE) return false;
    if (value === X) unknown |= 1 << row;
    else ones |= value << row;
  }
  matrix.ones[to] = ones;
  if (unknown) unknownPlane(matrix)[to] = unknown;
  return true;
}

/**
 * Patterns are stored by column, a bit for each pattern: pattern `p` of column `c` is bit `p % 32` of word
 * `c * stride + (p >> 5)`. A 1 sets the bit in `ones`, an X sets it in `unknown`, and a 0 sets neither.
 */
import { shared } from '../common/arrays.ts';
import { type Trit, X } from '../netlist/logic.ts';

export interface BitMatrix {
  columns: number;
  /** The number of patterns. Bits past it are 0 in both planes. */
  count: number;
  /** Words for each column. */
  stride: number;
  ones: Uint32Array;
  /** Absent while the matrix holds no X. */
  unknown?: Uint32Array;
}

/** The number of 32-bit words that hold `count` patterns. */
export function wordsFor(count: number): number {
  return Math.ceil(count / 32);
}

/** The bits of word `word` that stand for one of the first `count` patterns. */
export function usedBits(count: number, word: number): number {
  const left = count - word * 32;
  return left >= 32 ? -1 : left <= 0 ? 0 : -1 >>> (32 - left);
}

/** A matrix in shared memory, with `value` everywhere. */
export function createMatrix(columns: number, count: number, value: Trit = 0): BitMatrix {
  const stride = wordsFor(count);
  const matrix: BitMatrix = { columns, count, stride, ones: shared(Uint32Array, columns * stride) };
  if (value !== 0) for (let column = 0; column < columns; column++) fillColumn(matrix, column, value);
  return matrix;
}

/** The X plane, made when first needed. */
export function unknownPlane(matrix: BitMatrix): Uint32Array {
  matrix.unknown ??= shared(Uint32Array, matrix.ones.length);
  return matrix.unknown;
}

export function getTrit(matrix: BitMatrix, column: number, pattern: number): Trit {
  const word = column * matrix.stride + (pattern >>> 5);
  if (matrix.unknown && (matrix.unknown[word] >>> pattern) & 1) return X;
  return ((matrix.ones[word] >>> pattern) & 1) as Trit;
}

export function setTrit(matrix: BitMatrix, column: number, pattern: number, value: Trit): void {
  const word = column * matrix.stride + (pattern >>> 5);
  const bit = 1 << pattern;
  if (value === 1) matrix.ones[word] |= bit;
  else matrix.ones[word] &= ~bit;
  if (value === X) unknownPlane(matrix)[word] |= bit;
  else if (matrix.unknown) matrix.unknown[word] &= ~bit;
}

export function fillColumn(matrix: BitMatrix, column: number, value: Trit): void {
  const unknown = value === X ? unknownPlane(matrix) : matrix.unknown;
  for (let word = 0; word < matrix.stride; word++) {
    const used = usedBits(matrix.count, word);
    matrix.ones[column * matrix.stride + word] = value === 1 ? used : 0;
    if (unknown) unknown[column * matrix.stride + word] = value === X ? used : 0;
  }
}

/** The listed patterns, in the order listed. */
export function pickPatterns(matrix: BitMatrix, patterns: ArrayLike<number>): BitMatrix {
  const picked = createMatrix(matrix.columns, patterns.length);
  for (let column = 0; column < matrix.columns; column++) {
    for (let to = 0; to < patterns.length; to++)
      setTrit(picked, column, to, getTrit(matrix, column, patterns[to]));
  }
  return picked;
}

/** One pattern as text, such as `01X1`. */
export function patternText(matrix: BitMatrix, pattern: number): string {
  let text = '';
  for (let column = 0; column < matrix.columns; column++) text += '01X'[getTrit(matrix, column, pattern)];
  return text;
}

/** A matrix from patterns as `patternText` writes them. */
export function matrixFromText(rows: readonly string[], columns = rows[0]?.length ?? 0): BitMatrix {
  const matrix = createMatrix(columns, rows.length);
  rows.forEach((row, pattern) => {
    for (let column = 0; column < columns; column++) {
      if (row[column] !== '0') setTrit(matrix, column, pattern, row[column] === '1' ? 1 : X);
    }
  });
  return matrix;
}

/** `columns` columns from `first`, as a view. */
export function sliceColumns(matrix: BitMatrix, first: number, columns: number): BitMatrix {
  const { count, stride } = matrix;
  const slice = (plane: Uint32Array): Uint32Array =>
    plane.subarray(first * stride, (first + columns) * stride);
  const view: BitMatrix = { columns, count, stride, ones: slice(matrix.ones) };
  if (matrix.unknown && slice(matrix.unknown).some(Boolean)) view.unknown = slice(matrix.unknown);
  return view;
}

/** Copies a column, or its complement, between two matrices of one `count`. */
export function copyColumn(
  from: BitMatrix,
  column: number,
  to: BitMatrix,
  place: number,
  invert = false,
): void {
  const { stride, count } = from;
  for (let word = 0; word < stride; word++) {
    const ones = from.ones[column * stride + word];
    const unknown = from.unknown?.[column * stride + word] ?? 0;
    to.ones[place * stride + word] = invert ? ~(ones | unknown) & usedBits(count, word) : ones;
    if (unknown || to.unknown) unknownPlane(to)[place * stride + word] = unknown;
  }
}

/** Whether any pattern has `value` in a column. */
export function columnHolds(matrix: BitMatrix, column: number, value: Trit): boolean {
  for (let word = 0; word < matrix.stride; word++) {
    const ones = matrix.ones[column * matrix.stride + word];
    const unknown = matrix.unknown?.[column * matrix.stride + word] ?? 0;
    if (value === 1 ? ones : value === X ? unknown : ~(ones | unknown) & usedBits(matrix.count, word))
      return true;
  }
  return false;
}

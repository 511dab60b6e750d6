import type { Trit } from '../netlist/logic.ts';
import { type BitMatrix, createMatrix, unknownPlane, usedBits } from './bit-matrix.ts';
import { GENERATORS, type GeneratorOptions } from './generators.ts';

/**
 * Patterns as plain data from which any thread can make any stretch. Generated ones take no memory.
 * `held` columns of a generated source keep one value in every pattern.
 */
export type PatternSource = { columns: number; count: number } & (
  | { kind: 'stored'; bits: BitMatrix }
  | (GeneratorOptions & {
      held?: { column: number; value: Trit }[];
      /** If set, this source is the first `columns` columns of one that has this many. */
      generatedColumns?: number;
    })
);

/** Room for a stretch of patterns: `words` words of column `c` start at `ones[at(c)]`. */
export interface Stretch {
  /** The stretch starts at pattern `32 * firstWord`. */
  firstWord: number;
  words: number;
  at: (column: number) => number;
  ones: Uint32Array;
}

export function storedSource(bits: BitMatrix): PatternSource {
  return { kind: 'stored', columns: bits.columns, count: bits.count, bits };
}

/** Writes the `ones` plane of a stretch. Bits past the source's last pattern are arbitrary. */
export function fillOnes(source: PatternSource, stretch: Stretch): void {
  if (source.kind === 'stored') {
    copyPlane(source.bits, source.bits.ones, stretch);
    return;
  }
  if (source.generatedColumns !== undefined) {
    const { columns, generatedColumns } = source;
    const { words } = stretch;
    const ones = new Uint32Array(generatedColumns * words);
    const whole = { ...source, columns: generatedColumns, generatedColumns: undefined };
    fillOnes(whole, { ...stretch, ones, at: (column) => column * words });
    copyPlane({ columns, count: 32 * words, stride: words, ones }, ones, { ...stretch, firstWord: 0 });
    return;
  }
  const generate = GENERATORS[source.kind] as (
    options: GeneratorOptions & { columns: number },
    to: Stretch,
  ) => void;
  generate(source, stretch);
  for (const { column, value } of source.held ?? []) fillWords(stretch, column, value === 1 ? -1 : 0);
}

/** Writes the `unknown` plane of a stretch, into `stretch.ones`. */
export function fillUnknown(source: PatternSource, stretch: Stretch): void {
  if (source.kind === 'stored' && source.bits.unknown) {
    copyPlane(source.bits, source.bits.unknown, stretch);
    return;
  }
  for (let column = 0; column < source.columns; column++) fillWords(stretch, column, 0);
  if (source.kind === 'stored') return;
  for (const { column, value } of source.held ?? []) if (value > 1) fillWords(stretch, column, -1);
}

/** Whether any of `words` words from `firstWord` holds an X; by default, whether any pattern does. */
export function holdsUnknown(
  source: PatternSource,
  firstWord = 0,
  words = Number.POSITIVE_INFINITY,
): boolean {
  if (source.kind !== 'stored') return source.held?.some(({ value }) => value > 1) ?? false;
  const { unknown, stride } = source.bits;
  if (!unknown) return false;
  const end = Math.min(stride, firstWord + words);
  for (let column = 0; column < source.columns; column++) {
    for (let word = firstWord; word < end; word++) if (unknown[column * stride + word]) return true;
  }
  return false;
}

/** Up to `count` patterns from `first`, a multiple of 32, as a matrix of their own. */
export function materialise(source: PatternSource, first = 0, count = source.count): BitMatrix {
  const matrix = createMatrix(source.columns, Math.min(count, source.count - first));
  const { stride } = matrix;
  const stretch = { firstWord: first / 32, words: stride, at: (column: number) => column * stride };
  fillOnes(source, { ...stretch, ones: matrix.ones });
  if (holdsUnknown(source, first / 32, stride))
    fillUnknown(source, { ...stretch, ones: unknownPlane(matrix) });
  for (let last = stride - 1; last >= 0 && last < matrix.ones.length; last += stride) {
    matrix.ones[last] &= usedBits(matrix.count, stride - 1);
    if (matrix.unknown) matrix.unknown[last] &= usedBits(matrix.count, stride - 1);
  }
  return matrix;
}

function copyPlane({ columns, stride }: BitMatrix, plane: Uint32Array, stretch: Stretch): void {
  const { firstWord, words, ones } = stretch;
  const held = Math.max(0, Math.min(words, stride - firstWord));
  for (let column = 0; column < columns; column++) {
    const from = column * stride + firstWord;
    const to = stretch.at(column);
    for (let word = 0; word < held; word++) ones[to + word] = plane[from + word];
    for (let word = held; word < words; word++) ones[to + word] = 0;
  }
}

function fillWords({ ones, at, words }: Stretch, column: number, word: number): void {
  const start = at(column);
  for (let index = 0; index < words; index++) ones[start + index] = word;
}

/** MurmurHash3's 32-bit finaliser: a bijection in which every input bit affects every output bit. */
export function mix(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** The key of one column's stream. */
export function columnKey(seed: number, column: number): number {
  return mix(mix(seed ^ 0x9e3779b9) + Math.imul(column + 1, 0x7f4a7c15));
}

/**
 * Patterns `32 * word` to `32 * word + 31` of a column, the first in bit 0. The generator is counter-based:
 * any word is computed on its own, so the patterns are the same however the work is cut up.
 */
export function randomWord(key: number, word: number): number {
  return mix(wordKey(word) ^ key);
}

/** The part of `randomWord` that all columns share. */
export function wordKey(word: number): number {
  return mix(word + 1);
}

/** A seeded stream of numbers in [0, 1), for algorithms that draw one at a time. */
export function randomStream(seed: number): () => number {
  const key = columnKey(seed, 0);
  let word = 0;
  return () => (randomWord(key, word++) >>> 0) / 2 ** 32;
}

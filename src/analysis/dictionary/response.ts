/**
 * A *response* says where a fault shows under one block of patterns. For each observation point at which it does,
 * in ascending order, it has the point, a word whose bit `w` says that word `w` of the point's vector is not zero,
 * and those words. So equal failures give equal arrays. This is also the stored form.
 */
import { IntList, lowestBit } from '../../common/arrays.ts';

export type Response = Uint32Array;

/** A block has as many words as one word has bits. */
export const BLOCK_WORDS = 32;
export const BLOCK_PATTERNS = 32 * BLOCK_WORDS;

/** Calls `visit` for each word that is not zero; bit `b` of word `w` is pattern `32 * w + b` of the block. */
export function forEachWord(
  response: Response,
  visit: (point: number, word: number, bits: number) => void,
): void {
  for (let at = 0; at < response.length; ) {
    const point = response[at++];
    for (let present = response[at++]; present; present &= present - 1)
      visit(point, lowestBit(present), response[at++]);
  }
}

/** Calls `visit` with the position of each one in a vector, ascending. */
export function forEachBit(vector: Uint32Array, visit: (position: number) => void): void {
  for (let word = 0; word < vector.length; word++) {
    for (let bits = vector[word]; bits; bits &= bits - 1) visit(32 * word + lowestBit(bits));
  }
}

let scratch = new Uint32Array(0);

/** The part of a response that lies under some patterns; undefined if that is nothing. */
export function restrict(response: Response, patterns: Uint32Array): Response | undefined {
  if (scratch.length < response.length) scratch = new Uint32Array(2 * response.length);
  const kept = scratch;
  let end = 0;
  for (let at = 0; at < response.length; ) {
    const point = response[at++];
    let to = end + 2;
    let left = 0;
    for (let present = response[at++]; present; present &= present - 1) {
      const bits = response[at++] & patterns[lowestBit(present)];
      if (!bits) continue;
      kept[to++] = bits;
      left |= present & -present;
    }
    if (!left) continue;
    kept[end] = point;
    kept[end + 1] = left;
    end = to;
  }
  return end > 0 ? kept.slice(0, end) : undefined;
}

/** Gathers failures in any order into a response. */
export class ResponseBuilder {
  private readonly points = new IntList();
  /** For each point, where its vector ends in `vectors`; 0 if it has none. */
  private readonly ends: Int32Array;
  private vectors = new Uint32Array(BLOCK_WORDS);
  private packed = new Uint32Array(BLOCK_WORDS + 2);

  constructor(pointCount: number) {
    this.ends = new Int32Array(pointCount);
  }

  addWord(point: number, word: number, bits: number): void {
    const start = this.startOf(point);
    this.vectors[start + word] |= bits;
  }

  addVector(point: number, patterns: Uint32Array): void {
    const start = this.startOf(point);
    for (let word = 0; word < patterns.length; word++) this.vectors[start + word] |= patterns[word];
  }

  /** The response so far, or undefined if it is empty. The builder starts afresh. */
  take(): Response | undefined {
    const { vectors, packed, ends } = this;
    let end = 0;
    for (const point of this.points.view().sort()) {
      const start = ends[point] - BLOCK_WORDS;
      let to = end + 2;
      let present = 0;
      for (let word = 0; word < BLOCK_WORDS; word++) {
        if (!vectors[start + word]) continue;
        packed[to++] = vectors[start + word];
        present |= 1 << word;
      }
      ends[point] = 0;
      if (!present) continue;
      packed[end] = point;
      packed[end + 1] = present;
      end = to;
    }
    vectors.fill(0, 0, this.points.length * BLOCK_WORDS);
    this.points.length = 0;
    return end > 0 ? packed.slice(0, end) : undefined;
  }

  private startOf(point: number): number {
    if (!this.ends[point]) {
      this.ends[point] = (this.points.add(point) + 1) * BLOCK_WORDS;
      if (this.ends[point] > this.vectors.length) {
        const larger = new Uint32Array(2 * this.vectors.length);
        larger.set(this.vectors);
        this.vectors = larger;
        this.packed = new Uint32Array((larger.length / BLOCK_WORDS) * (BLOCK_WORDS + 2));
      }
    }
    return this.ends[point] - BLOCK_WORDS;
  }
}

/**
 * Any stretch of a register's patterns. Each cell is held as a word, for 32 patterns at once. The first word is
 * reached by jumping ahead; each further one, and every column, is an XOR of the cells' words.
 */
import { shared } from '../common/arrays.ts';
import { apply, jump, type Matrix } from './register.ts';
import type { Stretch } from './source.ts';

/** The register has `state` at pattern `first`, and runs on until the next run begins. */
export interface Run {
  first: number;
  state: bigint;
}

export interface LfsrOptions {
  kind: 'lfsr';
  free: number[];
  /** For each free column, the cells whose XOR it is. */
  sums: Uint8Array;
  /** Likewise for each cell, 32 patterns later. */
  wordStep: Uint8Array;
  /** Steps of 1, 2, 4, … patterns. */
  jumps: Matrix[];
  runs: Run[];
}

/** Sets of cells, as a byte for every eight cells. */
export function packSums(sums: bigint[], width: number): Uint8Array {
  const bytes = Math.ceil(width / 8);
  const packed = shared(Uint8Array, sums.length * bytes);
  for (let at = 0; at < packed.length; at++)
    packed[at] = Number((sums[Math.floor(at / bytes)] >> BigInt(8 * (at % bytes))) & 0xffn);
  return packed;
}

/** The XOR of any set of cells, by one look-up for every eight of them. */
class Sums {
  private readonly bytes: number;
  private readonly table: Int32Array;

  constructor(width: number) {
    this.bytes = Math.ceil(width / 8);
    this.table = new Int32Array(256 * this.bytes);
  }

  load(cells: Int32Array): void {
    const { table } = this;
    for (let cell = 0; cell < cells.length; cell++) {
      const base = 256 * (cell >> 3);
      const half = 1 << (cell & 7);
      for (let at = base; at < base + half; at++) table[at + half] = table[at] ^ cells[cell];
    }
  }

  of(packed: Uint8Array, index: number): number {
    const { bytes, table } = this;
    let sum = 0;
    for (let byte = 0; byte < bytes; byte++) sum ^= table[256 * byte + packed[index * bytes + byte]];
    return sum;
  }
}

export function fillLfsr(options: LfsrOptions, { firstWord, words, at, ones }: Stretch): void {
  const { free, sums, wordStep, jumps } = options;
  const cells = new Int32Array(jumps[0].length);
  const table = new Sums(cells.length);
  const starts = Uint32Array.from(free, at);
  let steady = 0;
  for (let word = 0; word < words; word++) {
    if (steady-- > 0) for (let cell = 0; cell < cells.length; cell++) cells[cell] = table.of(wordStep, cell);
    else steady = enter(options, 32 * (firstWord + word), cells);
    table.load(cells);
    for (let column = 0; column < starts.length; column++)
      ones[starts[column] + word] = table.of(sums, column);
  }
}

/** Works out the 32 patterns from `first` one by one. Returns how many further words follow from them with no reseeding. */
function enter({ runs, jumps }: LfsrOptions, first: number, cells: Int32Array): number {
  let run = 0;
  for (let high = runs.length - 1; run < high; ) {
    const middle = (run + high + 1) >> 1;
    if (runs[middle].first <= first) run = middle;
    else high = middle - 1;
  }
  const end = runs[run + 1]?.first ?? Number.POSITIVE_INFINITY;
  let state = jump(jumps, runs[run].state, first - runs[run].first);
  cells.fill(0);
  for (let lane = 0; lane < 32; lane++) {
    if (runs[run + 1]?.first === first + lane) state = runs[++run].state;
    const digits = state.toString(2);
    for (let at = 0; at < digits.length; at++)
      if (digits[at] === '1') cells[digits.length - 1 - at] |= 1 << lane;
    state = apply(jumps[0], state);
  }
  return Math.floor((end - first) / 32) - 1;
}

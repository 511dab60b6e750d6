import { lowestBit } from '../../common/arrays.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { Grader, Rows } from './grader.ts';
import { pickStimulus } from './pick.ts';
import { TABLE_BITS } from './subset.ts';

/**
 * `patterns` in the order of the steepest curve: each next one detects the most faults that are still undetected.
 * Where their table would be too large, the choice is among as many as fit, until enough faults have been dropped.
 */
export function steepestOrder(
  grader: Grader,
  stimulus: Stimulus,
  patterns: Int32Array,
  skip: Uint8Array,
  tableBits = TABLE_BITS,
): Int32Array {
  const done = skip.slice();
  const order = new Set<number>();
  for (let left = patterns; left.length > 0; ) {
    const open = done.length - done.reduce((sum, flag) => sum + flag, 0);
    if (open === 0) break;
    const window = left.subarray(0, Math.max(32, Math.floor(tableBits / open)));
    const picks = window.length === left.length ? window.length : window.length >> 3;
    const table = grader.table(pickStimulus(stimulus, window), done);
    const gains = new Gains(table, grader.sizes, window.length);
    for (let pick = 0, best = gains.best(); pick < picks && best >= 0; pick++, best = gains.best()) {
      order.add(window[best]);
      gains.take(best, done);
    }
    left = left.filter((_, at) => at >= window.length || gains.of[at] > 0);
  }
  for (const pattern of patterns) order.add(pattern);
  return Int32Array.from(order);
}

class Gains {
  /** For each pattern, the undetected faults that it detects. */
  readonly of: Int32Array;
  private readonly table: Rows;
  private readonly sizes: Int32Array;
  private live: Int32Array;

  constructor(table: Rows, sizes: Int32Array, patterns: number) {
    this.of = new Int32Array(patterns);
    this.table = table;
    this.sizes = sizes;
    this.live = table.faults.map((_, row) => row);
    for (const row of this.live) this.count(row, 1);
  }

  /** The first of the patterns that gain most; -1 if none gains anything. */
  best(): number {
    let best = 0;
    for (let pattern = 1; pattern < this.of.length; pattern++)
      if (this.of[pattern] > this.of[best]) best = pattern;
    return this.of[best] > 0 ? best : -1;
  }

  take(pattern: number, done: Uint8Array): void {
    const { faults, words, rows } = this.table;
    let kept = 0;
    for (const row of this.live) {
      if ((rows[row * words + (pattern >>> 5)] >>> pattern) & 1) {
        done[faults[row]] = 1;
        this.count(row, -1);
      } else this.live[kept++] = row;
    }
    this.live = this.live.subarray(0, kept);
  }

  private count(row: number, sign: number): void {
    const { faults, words, rows } = this.table;
    const amount = sign * this.sizes[faults[row]];
    for (let word = 0; word < words; word++)
      for (let left = rows[row * words + word]; left; left &= left - 1)
        this.of[32 * word + lowestBit(left)] += amount;
  }
}

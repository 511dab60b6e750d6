/** Holding what faults predict against what a tester saw. */
import { groupByKey, lowestBit, popcount } from '../../common/arrays.ts';
import type { Span } from '../../engine/block.ts';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import type { Dictionary } from '../dictionary/dictionary.ts';
import { forEachWord, type Response } from '../dictionary/response.ts';
import { appliedSpan, type Evidence, namesOutputs, setBit } from './evidence.ts';

/** By fault: the logged failures that it predicts, and the failures that it predicts where the chip passed. */
export interface Tally {
  explained: Float64Array;
  mispredicted: Float64Array;
}

/** The evidence under one block of patterns, counted from its first. */
export class BlockEvidence {
  readonly applied: Uint32Array;
  readonly failing: Uint32Array;
  /** After `compare`, for each pattern: the failures that the response explains, and mispredicts. */
  readonly explained: Int32Array;
  readonly mispredicted: Int32Array;
  /** For each pattern, its failures. */
  readonly logged: Int32Array;
  /** The patterns of which every failing point is known. */
  private readonly complete: Uint32Array;
  /** 1 for a failing pattern without points: any failure explains it. */
  private readonly unplaced: Int32Array;
  private readonly atPoint = new Map<number, Uint32Array>();

  constructor({ failures, applied, cutShort }: Evidence, { first, count }: Span) {
    const words = wordsFor(count);
    this.applied = applied.subarray(first / 32, first / 32 + words);
    this.complete = this.applied.slice();
    this.failing = new Uint32Array(words);
    [this.explained, this.mispredicted, this.logged, this.unplaced] = [0, 0, 0, 0].map(
      () => new Int32Array(count),
    );
    for (let pattern = 0; pattern < count; pattern++) {
      const points = failures.get(first + pattern);
      if (!points) continue;
      setBit(this.failing, pattern);
      this.logged[pattern] = points.length || 1;
      this.unplaced[pattern] = Number(points.length === 0);
      if (points.length === 0 || first + pattern === cutShort) this.complete[pattern >> 5] &= ~(1 << pattern);
      for (const point of points) {
        const patterns = this.atPoint.get(point) ?? new Uint32Array(words);
        this.atPoint.set(point, patterns);
        setBit(patterns, pattern);
      }
    }
  }

  /** Fills `explained` and `mispredicted`, which hold for a pattern if the fault in question is detected by it. */
  compare(response?: Response): void {
    const { explained, mispredicted, complete } = this;
    explained.set(this.unplaced);
    mispredicted.fill(0);
    if (!response) return;
    let current = -1;
    let seen: Uint32Array | undefined;
    forEachWord(response, (point, word, bits) => {
      if (point !== current) seen = this.atPoint.get(point);
      current = point;
      const hits = seen ? bits & seen[word] : 0;
      for (let left = hits; left; left &= left - 1) explained[32 * word + lowestBit(left)]++;
      for (let left = bits & ~hits & complete[word]; left; left &= left - 1)
        mispredicted[32 * word + lowestBit(left)]++;
    });
  }
}

const emptyTally = (faults: number): Tally => ({
  explained: new Float64Array(faults),
  mispredicted: new Float64Array(faults),
});

/** The tally of the listed faults, with a whole pattern for a failure. It needs the table alone. */
export function tallyPatterns({ table, crew }: Dictionary, evidence: Evidence, faults: Int32Array): Tally {
  const tally = emptyTally(table.faults);
  for (const block of table.blocks()) {
    crew.checkpoint();
    const { applied, failing } = new BlockEvidence(evidence, block);
    if (!applied.some(Boolean)) continue;
    for (const fault of faults) {
      const row = block.row(fault);
      if (!row) continue;
      let hits = 0;
      let all = 0;
      for (let word = 0; word < row.length; word++) {
        hits += popcount(row[word] & failing[word]);
        all += popcount(row[word] & applied[word]);
      }
      tally.explained[fault] += hits;
      tally.mispredicted[fault] += all - hits;
    }
  }
  return tally;
}

/** The tally of the listed faults, by output if the log names any. An origin's response is compared once for all its faults. */
export function tallyFailures(dictionary: Dictionary, evidence: Evidence, faults: Int32Array): Tally {
  if (!namesOutputs(evidence)) return tallyPatterns(dictionary, evidence, faults);
  const { table, originOf } = dictionary;
  const tally = emptyTally(table.faults);
  const ordered = byOrigin(faults, originOf).map((position) => faults[position]);
  for (const block of dictionary.blocks(faults, appliedSpan(evidence, table.patterns))) {
    const seen = new BlockEvidence(evidence, block);
    if (!seen.applied.some(Boolean)) continue;
    let compared = -1;
    for (const fault of ordered) {
      const row = block.row(fault);
      if (!row) continue;
      if (originOf[fault] !== compared) seen.compare(block.shared(originOf[fault]));
      compared = originOf[fault];
      let explained = 0;
      let mispredicted = 0;
      for (let word = 0; word < row.length; word++) {
        for (let left = row[word] & seen.applied[word]; left; left &= left - 1) {
          explained += seen.explained[32 * word + lowestBit(left)];
          mispredicted += seen.mispredicted[32 * word + lowestBit(left)];
        }
      }
      tally.explained[fault] += explained;
      tally.mispredicted[fault] += mispredicted;
    }
  }
  return tally;
}

/** Positions in `faults`, with those of one origin together. */
export function byOrigin(faults: Int32Array, originOf: Int32Array): Int32Array {
  const origins = faults.map((fault) => originOf[fault]);
  const count = origins.reduce((most, origin) => Math.max(most, origin + 1), 0);
  return groupByKey(origins, count).items;
}

/** Diagnostic points: the patterns at which a session of a self-test may end, and the faults that each stands for. */
import { type Lists, lowestBit } from '../../common/arrays.ts';
import { limitError, requestError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import type { Outcome } from '../../engine/outcome.ts';
import type { TableData } from '../../engine/table/format.ts';
import { type FaultTable, openTable } from '../../engine/table/reader.ts';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import { Refinement } from '../dictionary/classes.ts';

export interface PointOptions {
  /** `new`: the patterns that detect new faults. */
  points?: 'new' | 'all';
  /** In place of `points`: these patterns. */
  at?: number[];
  /** Keeps one in so many of them, and the last. */
  every?: number;
  /** `union`: a session applies all patterns up to a point. `own`: it applies only those of the points. */
  sets?: 'union' | 'own';
}

const MAX_BYTES = 1 << 30;

/** The first one at or after `from` and before `end` in a vector; else `end`. */
export function nextBit(vector: Uint32Array, from: number, end: number): number {
  for (let word = from >> 5, mask = -1 << from; 32 * word < end; word++, mask = -1) {
    if (vector[word] & mask) return Math.min(end, 32 * word + lowestBit(vector[word] & mask));
  }
  return end;
}

export function checkPoints({ points, at }: PointOptions, patterns: number): void {
  if (at && points) throw requestError('conflicting-options', 'Give only one of "points" and "at".');
  checkPatterns(at ?? [], patterns);
}

/** The patterns of the points, ascending. */
function choosePoints(firstPattern: Int32Array, patterns: number, options: PointOptions): Int32Array {
  const { points, at, every = 1 } = options;
  checkPoints(options, patterns);
  const chosen =
    points === 'all'
      ? new Int32Array(patterns).map((_, pattern) => pattern)
      : Int32Array.from(new Set(at ?? firstPattern.filter((first) => first >= 0))).sort();
  return chosen.filter((_, index) => (index + 1) % every === 0 || index === chosen.length - 1);
}

export function checkPatterns(listed: number[], patterns: number): void {
  const late = listed.find((pattern) => pattern >= patterns);
  if (late === undefined) return;
  throw requestError(
    'unknown-pattern',
    `There is no pattern ${late}. The job has ${patterns}, counted from 0.`,
  );
}

/** A fault table with a bit for each diagnostic point. */
export class PointTable {
  /** For each point, its pattern. */
  readonly patterns: Int32Array;
  readonly own: boolean;
  /** The faults that fail at some point, in classes that fail at the same ones. */
  readonly classes: Lists;
  private readonly rows: Uint32Array[];

  constructor(table: FaultTable, patterns: Int32Array, { sets }: PointOptions, checkpoint: () => void) {
    this.patterns = patterns;
    this.own = sets === 'own';
    const words = wordsFor(patterns.length);
    if (4 * words * table.faults > MAX_BYTES) {
      const detail = `${plural(patterns.length, 'diagnostic point')} are too many for ${plural(table.faults, 'fault')}. Thin them out with "every".`;
      throw limitError('too-many-points', detail);
    }
    const bits = new Uint32Array(words * table.faults);
    const rowOf = (fault: number): Uint32Array => bits.subarray(fault * words, (fault + 1) * words);
    for (let fault = 0; fault < table.faults; fault++) {
      checkpoint();
      this.reduce(table.row(fault), rowOf(fault));
    }
    const refinement = new Refinement(table.faults);
    refinement.split((fault) => (rowOf(fault).some(Boolean) ? rowOf(fault) : undefined));
    const { count, members } = refinement.finish();
    this.classes = members;
    this.rows = Array.from({ length: count }, (_, index) => rowOf(members.items[members.start[index]]));
  }

  get classCount(): number {
    return this.rows.length;
  }

  /** The number of faults in some classes. */
  faultsIn(classes: number[]): number {
    const { start } = this.classes;
    return classes.reduce((sum, index) => sum + start[index + 1] - start[index], 0);
  }

  /** The classes that fail at a point. */
  failingAt(point: number): number[] {
    return [...this.rows.keys()].filter((index) => this.rows[index][point >> 5] & (1 << point));
  }

  /** The points at which a class fails. */
  row(index: number): Uint32Array {
    return this.rows[index];
  }

  /** The patterns that a session from one point to another applies. */
  clocks(from: number, to: number): number {
    return this.own ? to - from + 1 : this.patterns[to] - this.firstPattern(from) + 1;
  }

  /** The first pattern that counts towards a point. */
  firstPattern(point: number): number {
    return this.own ? this.patterns[point] : point > 0 ? this.patterns[point - 1] + 1 : 0;
  }

  /** From failing patterns to failing points. */
  reduce(
    row: Uint32Array,
    reduced: Uint32Array = new Uint32Array(wordsFor(this.patterns.length)),
  ): Uint32Array {
    const { patterns } = this;
    for (let point = 0; point < patterns.length; point++) {
      const end = patterns[point] + 1;
      if (nextBit(row, this.firstPattern(point), end) < end) reduced[point >> 5] |= 1 << point;
    }
    return reduced;
  }
}

/** The points of a simulation that kept its table. */
export function pointTableOf(
  outcome: Pick<Outcome, 'firstPattern' | 'table'>,
  options: PointOptions,
  checkpoint = (): void => {},
): PointTable {
  const table = openTable(outcome.table as TableData);
  try {
    return new PointTable(
      table,
      choosePoints(outcome.firstPattern, table.patterns, options),
      options,
      checkpoint,
    );
  } finally {
    table.close();
  }
}

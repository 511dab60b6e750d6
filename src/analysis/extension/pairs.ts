/**
 * Pairs of patterns for transition faults. Pattern i and then j detect the faults in holds[i] ∧ detects[j], so no
 * pair is simulated, and each fault that is still missed weighs a fixed number of them.
 */
import { lowestBit, popcount } from '../../common/arrays.ts';
import { Probe } from '../../engine/probe.ts';
import { simulate } from '../../engine/simulate.ts';
import type { TableData } from '../../engine/table/format.ts';
import { openTable } from '../../engine/table/reader.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import { type FaultSet, siteOfCode, valueOfCode } from '../../faults/fault-set.ts';
import { driverOfLine, literal, type Model } from '../../model/model.ts';
import { usedBits, wordsFor } from '../../patterns/bit-matrix.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';

/** The most patterns that are paired at a time, which bounds the memory. */
export const WINDOW = 1024;

/** The candidates that are weighed for each pattern of a pair. */
const CAPTURES = 8;
const SETUPS = 32;

/** A bit for each fault. */
type Bits = Uint32Array;

const has = (bits: Bits, fault: number): boolean => ((bits[fault >>> 5] >>> fault) & 1) === 1;

/** The literal that is true while a fault's site has the value that it is slow to leave. */
export function oldValue(model: Model, code: number): number {
  const line = model.siteLine[siteOfCode(code)];
  return literal(driverOfLine(model, line >> 1), (line & 1) ^ valueOfCode(code) ^ 1);
}

/** Patterns to apply after pattern 0, so that they detect every fault that some pair detects. */
export function choosePairs(
  model: Model,
  window: Stimulus,
  held: FaultSet,
  { memoryBytes }: { memoryBytes?: number },
  crew: Crew,
): { sequence: number[]; missed: (fault: number) => boolean } {
  const table = openTable(simulate(model, window, held, { table: {}, memoryBytes }, crew).table as TableData);
  const detects = byPattern(window, held, table.row);
  const probe = new Probe(model, window, { blockPatterns: WINDOW });
  probe.load(0);
  const holds = byPattern(window, held, (fault) => probe.isTrue(oldValue(model, held.codes[fault])));
  probe.close();

  const { length } = held.codes;
  const open = new Uint32Array(wordsFor(length)).map((_, word) => usedBits(length, word));
  const sequence: number[] = [];
  const hardestFirst = held.codes
    .map((_, fault) => fault)
    .sort((a, b) => detects.counts[a] - detects.counts[b] || a - b);
  for (const fault of hardestFirst) {
    if (!has(open, fault) || detects.counts[fault] === 0 || holds.counts[fault] === 0) continue;
    crew.checkpoint();
    for (const next of stepFor(fault, sequence.at(-1) ?? 0, holds.faults, detects.faults, open)) {
      const [before, now] = [holds.faults[sequence.at(-1) ?? 0], detects.faults[next]];
      for (let word = 0; word < open.length; word++) open[word] &= ~(before[word] & now[word]);
      sequence.push(next);
    }
  }
  return { sequence, missed: (fault) => has(open, fault) };
}

/** Rows by fault turned into sets of faults by pattern, with the length of each row. */
function byPattern(
  { source }: Stimulus,
  { codes }: FaultSet,
  rowOf: (fault: number) => Uint32Array,
): { faults: Bits[]; counts: Int32Array } {
  const faults = Array.from({ length: source.count }, () => new Uint32Array(wordsFor(codes.length)));
  const counts = new Int32Array(codes.length);
  for (let fault = 0; fault < codes.length; fault++) {
    const row = rowOf(fault);
    for (let word = 0; word < row.length; word++) {
      counts[fault] += popcount(row[word]);
      for (let bits = row[word]; bits !== 0; bits &= bits - 1)
        faults[32 * word + lowestBit(bits)][fault >>> 5] |= 1 << fault;
    }
  }
  return { faults, counts };
}

/** The one or two patterns after `last` that detect `fault`, and the most open faults for their number. */
function stepFor(fault: number, last: number, holds: Bits[], detects: Bits[], open: Bits): number[] {
  const gain = (a: Bits, b: Bits): number => {
    let sum = 0;
    for (let word = 0; word < open.length; word++)
      if (open[word]) sum += popcount(open[word] & a[word] & b[word]);
    return sum;
  };
  const captures = candidates(detects, fault, last, CAPTURES);
  const capture = best(captures, (pattern) => gain(detects[pattern], open));
  const setup = best(
    candidates(holds, fault, last, SETUPS),
    (pattern) => gain(holds[pattern], detects[capture]) + gain(holds[last], detects[pattern]),
  );
  if (!has(holds[last], fault)) return [setup, capture];
  const next = best(captures, (pattern) => gain(holds[last], detects[pattern]));
  const ofPair = gain(holds[setup], detects[capture]) + gain(holds[last], detects[setup]);
  return 2 * gain(holds[last], detects[next]) >= ofPair ? [next] : [setup, capture];
}

/** Patterns whose sets hold a fault. The search starts after `last`, so that all get their turn. */
function candidates(sets: Bits[], fault: number, last: number, limit: number): number[] {
  const found: number[] = [];
  for (let step = 1; step <= sets.length && found.length < limit; step++) {
    const pattern = (last + step) % sets.length;
    if (has(sets[pattern], fault)) found.push(pattern);
  }
  return found;
}

function best(patterns: number[], score: (pattern: number) => number): number {
  const scores = patterns.map(score);
  return patterns[scores.indexOf(Math.max(...scores))];
}

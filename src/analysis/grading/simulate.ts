/** Runs a job's patterns, whole or in shards, on the simulator that its mode calls for. */
import type { Span } from '../../engine/block.ts';
import { mergeMismatches, type Outcome } from '../../engine/outcome.ts';
import { simulateSequence } from '../../engine/sequential/simulate.ts';
import { type SimulateOptions, simulate } from '../../engine/simulate.ts';
import { joinTables } from '../../engine/table/writer.ts';
import { Crew } from '../../engine/threads/crew.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { dropAfter, type GradeOptions, keeps } from './options.ts';

export type { Outcome } from '../../engine/outcome.ts';

/** A shard starts at a multiple of this. */
export const SHARD_ALIGNMENT = 512;

export interface ShardOptions extends GradeOptions {
  range?: Span;
  /** 1 for each fault that an earlier shard or job has settled. */
  skip?: Uint8Array;
}

export function simulateFaults(
  design: Design,
  stimulus: Stimulus,
  faults: FaultSet,
  options: ShardOptions = {},
  crew = new Crew(),
): Outcome {
  const { range, skip, threads, partition, memoryBytes } = options;
  const table = keeps(options.detail, 'table') ? { path: options.tablePath } : undefined;
  const settings: SimulateOptions = {
    dropAfter: dropAfter(options),
    table,
    range,
    skip,
    threads,
    partition,
    memoryBytes,
  };
  if (options.mode !== 'sequential') return simulate(design.model, stimulus, faults, settings, crew);
  const { initialState, segmentLength } = options;
  return simulateSequence(design, stimulus, faults, { ...settings, initialState, segmentLength }, crew);
}

/** The outcome of all patterns from those of disjoint ranges, in any order. Table files are joined at `tablePath`. */
export function mergeOutcomes(outcomes: Outcome[], options: GradeOptions = {}): Outcome {
  const [{ firstPattern: first, detections: counts, possible: maybe, timing }] = outcomes;
  const firstPattern = new Int32Array(first.length).fill(-1);
  const detections = counts && new Uint32Array(first.length);
  const possible = maybe && new Uint8Array(first.length);
  const cap = dropAfter(options) || Number.POSITIVE_INFINITY;
  const work: Outcome['work'] = {};
  for (const outcome of outcomes) {
    for (let fault = 0; fault < first.length; fault++) {
      const found = outcome.firstPattern[fault];
      if (found >= 0 && (firstPattern[fault] < 0 || found < firstPattern[fault])) firstPattern[fault] = found;
      if (detections)
        detections[fault] = Math.min(cap, detections[fault] + (outcome.detections?.[fault] ?? 0));
      if (possible) possible[fault] |= outcome.possible?.[fault] ?? 0;
    }
    for (const [name, amount] of Object.entries(outcome.work)) work[name] = (work[name] ?? 0) + amount;
  }
  const tables = outcomes.flatMap(({ table }) => table ?? []);
  const total = (part: 'compileMs' | 'simulateMs'): number =>
    outcomes.reduce((sum, outcome) => sum + outcome.timing[part], 0);
  return {
    firstPattern,
    detections,
    possible,
    table: tables.length > 0 ? joinTables(tables, options.tablePath) : undefined,
    mismatches: mergeMismatches(outcomes.map(({ mismatches }) => mismatches)),
    work,
    timing: { ...timing, compileMs: total('compileMs'), simulateMs: total('simulateMs') },
  };
}

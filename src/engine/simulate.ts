/** Parallel-pattern exact critical path tracing of a fault set, on a crew of threads. */
import type { FaultSet } from '../faults/fault-set.ts';
import { ROW_SKIPPED, ROW_UNDETECTED } from '../model/layout.ts';
import type { Model } from '../model/model.ts';
import { type Program, programFor } from '../model/program.ts';
import type { Stimulus } from '../patterns/stimulus.ts';
import { type Arena, createArena } from './arena.ts';
import { type Span, spanHoldsUnknown } from './block.ts';
import { createBoard } from './board.ts';
import { returnMemory } from './memory.ts';
import { mergeMismatches, type Outcome, type Partition } from './outcome.ts';
import { planRun } from './plan.ts';
import { runSeat } from './seat.ts';
import { TableWriter } from './table/writer.ts';
import { Crew } from './threads/crew.ts';

export interface SimulateOptions {
  /** Drops a fault after this many detections. With 0, the default, all are counted. */
  dropAfter?: number;
  /** Keeps the fault table, in a file if `path` is given. Not with `dropAfter`. */
  table?: { path?: string };
  /** The patterns to run, by default all. */
  range?: Span;
  /** 1 for each fault to leave out; it is reported as undetected. */
  skip?: Uint8Array;
  threads?: number;
  partition?: Partition | 'auto';
  memoryBytes?: number;
}

/** The outcome depends on the model, the patterns and the faults alone, never on the threads or the partition. */
export function simulate(
  model: Model,
  stimulus: Stimulus,
  faults: FaultSet,
  options: SimulateOptions = {},
  crew = new Crew(),
): Outcome {
  const { dropAfter = 0, range: span = { first: 0, count: stimulus.source.count }, skip } = options;
  const started = performance.now();
  const program = programFor(model, faults);
  const { transition, makesUnknown } = program;
  const plan = planRun(program, {
    span,
    threads: Math.min(options.threads ?? crew.threads, crew.threads),
    partition: options.partition ?? 'auto',
    dropping: dropAfter > 0,
    unknown: makesUnknown || spanHoldsUnknown(stimulus, span),
    memoryBytes: options.memoryBytes,
  });
  const arena = createArena(program, plan);
  if (skip) skipRows(arena, program, skip);
  const table = options.table && new TableWriter(program.faultRows, options.table.path);

  const compiled = performance.now();
  try {
    const run = {
      model,
      stimulus,
      arena,
      transition,
      makesUnknown,
      dropAfter,
      plan,
      board: createBoard(plan.bays),
    };
    const reports = crew.together(runSeat, { ...run, table: table?.target }, plan.desks);
    return {
      ...readRows(arena, program, dropAfter, skip),
      table: table?.finish(
        span.first + span.count,
        reports.flatMap(({ pieces }) => pieces),
      ),
      mismatches: mergeMismatches(reports.map(({ mismatches }) => mismatches)),
      work: {
        evaluations: reports.reduce((sum, { evaluations }) => sum + evaluations, 0),
        busyThreads: reports.filter(({ evaluations }) => evaluations > 0).length,
      },
      timing: {
        compileMs: compiled - started,
        simulateMs: performance.now() - compiled,
        threads: plan.desks,
        partition: plan.partition,
      },
    };
  } finally {
    table?.close();
    returnMemory(arena.memory);
  }
}

/** Skips each row that only skipped faults use. */
function skipRows(arena: Arena, { faultRows: { start, items } }: Program, skip: Uint8Array): void {
  const firsts = new Int32Array(arena.memory.buffer, arena.firsts, arena.rowCount);
  firsts.fill(ROW_SKIPPED);
  for (let fault = 0; fault < skip.length; fault++) {
    if (!skip[fault])
      for (let at = start[fault]; at < start[fault + 1]; at++) firsts[items[at]] = ROW_UNDETECTED;
  }
}

/** From rows back to faults. */
function readRows(
  arena: Arena,
  { faultRows: { start, items } }: Program,
  dropAfter: number,
  skip?: Uint8Array,
): Pick<Outcome, 'firstPattern' | 'detections'> {
  const firsts = new Int32Array(arena.memory.buffer, arena.firsts, arena.rowCount);
  const counts = new Uint32Array(arena.memory.buffer, arena.counts, arena.rowCount);
  const firstPattern = new Int32Array(start.length - 1).fill(-1);
  const detections = dropAfter === 1 ? undefined : new Uint32Array(firstPattern.length);
  for (let fault = 0; fault < firstPattern.length; fault++) {
    if (skip?.[fault]) continue;
    for (let at = start[fault]; at < start[fault + 1]; at++) {
      const first = firsts[items[at]] - 1;
      if (first < 0) continue;
      if (firstPattern[fault] < 0 || first < firstPattern[fault]) firstPattern[fault] = first;
      if (detections) detections[fault] += counts[items[at]];
    }
    if (detections && dropAfter && detections[fault] > dropAfter) detections[fault] = dropAfter;
  }
  return { firstPattern, detections };
}

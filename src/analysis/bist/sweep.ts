/** One pass over the wrong bits of all faults, shared among threads, with a few patterns in memory at a time. */
import { groupByKey, type Lists, listAt, shared } from '../../common/arrays.ts';
import type { Span } from '../../engine/block.ts';
import { Crew, type Seat } from '../../engine/threads/crew.ts';
import { type DictionaryBlock, withDictionary } from '../dictionary/dictionary.ts';
import { spansOf } from '../dictionary/origins.ts';
import { BLOCK_PATTERNS, type Response } from '../dictionary/response.ts';
import type { Simulation } from '../dictionary/simulated.ts';
import { simulateFaults } from '../grading/simulate.ts';

export interface Sweep {
  simulation: Simulation;
  spans: Span[];
  /** The next span to claim. */
  claimed: Int32Array;
}

/** A fault, and the patterns of the block that detect it. */
export interface Detection {
  fault: number;
  row: Uint32Array;
}

/** Gets a response, and the faults of whose wrong bits those under their rows are all. */
export type Visitor = (response: Response, detections: Detection[]) => void;

/** A span has about this many rows of one block, which bounds its table. */
const ROWS_IN_SPAN = 1 << 15;
const MOST_BLOCKS = 32;

export function sweepOf({ design, stimulus, faults, request }: Simulation, threads: number): Sweep {
  const { mode, initialState, segmentLength } = request;
  const all = { first: 0, count: stimulus.source.count };
  const blocks = Math.min(
    MOST_BLOCKS,
    ROWS_IN_SPAN / faults.codes.length,
    all.count / BLOCK_PATTERNS / threads,
  );
  return {
    simulation: { design, stimulus, faults, request: { mode, initialState, segmentLength } },
    // A sequence cannot be entered in the middle.
    spans: mode === 'sequential' ? [all] : spansOf(all, Math.max(1, Math.floor(blocks)) * BLOCK_PATTERNS),
    claimed: shared(Int32Array, 1),
  };
}

/** Claims spans until none is left. `enter` is called for each block, and gives that block's visitor. */
export function runSweep(
  { simulation, spans, claimed }: Sweep,
  seat: Pick<Seat, 'checkpoint' | 'progress'>,
  enter: (block: Span) => Visitor,
): void {
  const { design, stimulus, faults, request } = simulation;
  const alone = new Crew();
  alone.checkpoint = () => seat.checkpoint();
  const all = faults.codes.map((_, fault) => fault);
  let members: Lists | undefined;
  for (let unit = Atomics.add(claimed, 0, 1); unit < spans.length; unit = Atomics.add(claimed, 0, 1)) {
    const range = spans[unit];
    const outcome = simulateFaults(design, stimulus, faults, { ...request, detail: 'table', range }, alone);
    const detected = all.filter((fault) => outcome.firstPattern[fault] >= 0);
    withDictionary({ ...simulation, outcome }, alone, (dictionary) => {
      const { originOf } = dictionary;
      members ??= groupByKey(
        originOf,
        originOf.reduce((most, origin) => Math.max(most, origin + 1), 0),
      );
      for (const block of dictionary.blocks(detected, range)) {
        visitBlock(block, members, enter(block));
        seat.progress((block.first + block.count) / stimulus.source.count);
      }
    });
  }
}

function visitBlock(block: DictionaryBlock, members: Lists, visit: Visitor): void {
  for (let origin = 0; origin < members.start.length - 1; origin++) {
    const detections: Detection[] = [];
    for (const fault of listAt(members, origin)) {
      const row = block.row(fault);
      if (row) detections.push({ fault, row });
    }
    const response = detections.length > 0 && block.shared(origin);
    if (response) visit(response, detections);
  }
}

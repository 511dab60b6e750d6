/** What each thread does in a run: it claims batches until none is left. */
import { listAt } from '../../common/arrays.ts';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import type { Piece } from '../table/format.ts';
import { PieceWriter, type TableTarget } from '../table/writer.ts';
import type { Seat } from '../threads/crew.ts';
import { noteGarbage } from '../threads/reclaim.ts';
import { defineTask } from '../threads/task.ts';
import { type Course, runBatch } from './batch.ts';
import { Desk, VECTOR_WORDS } from './desk.ts';
import { type Plan, STRIPE } from './plan.ts';
import { ROW_WORDS } from './rows.ts';
import { type Window, windowCount } from './windows.ts';

export interface Run extends Course {
  plan: Plan;
  /** The batches claimed, and the windows of them that are done. */
  counters: Int32Array;
  table?: TableTarget;
}

const [CLAIMED, DONE] = [0, 1];

/** Each row's record in `run.rows` is replaced by what it has become. */
export const runSequenceSeat = defineTask(
  import.meta.url,
  'runSequenceSeat',
  (run: Run, seat: Seat): { pieces: Piece[]; evaluations: number } => {
    const { sequence, plan, counters, rows } = run;
    const batchCount = plan.batches.start.length - 1;
    const table = run.table && new PieceWriter(run.table);
    const desk = new Desk(sequence.records, plan.capacity, sequence.unknown);
    try {
      for (
        let index = Atomics.add(counters, CLAIMED, 1);
        index < batchCount;
        index = Atomics.add(counters, CLAIMED, 1)
      ) {
        const batch = listAt(plan.batches, index);
        runBatch(desk, run, batch, {
          checkpoint: () => seat.checkpoint(),
          leaveWindow(window) {
            if (table) writeHits(desk, batch, window, sequence.counted, table);
            seat.progress((Atomics.add(counters, DONE, 1) + 1) / (batchCount * windowCount(sequence)));
          },
        });
        for (let at = 0; at < batch.length * ROW_WORDS; at++)
          rows.words[batch[Math.floor(at / ROW_WORDS)] * ROW_WORDS + (at % ROW_WORDS)] =
            desk.words[desk.places.rows / 4 + at];
      }
      return { pieces: table?.pieces ?? [], evaluations: desk.kernel.evaluations.value };
    } finally {
      desk.close();
      if (seat.index > 0) noteGarbage(run.states.byteLength + rows.words.byteLength);
    }
  },
);

/** A piece of the table for each stripe that the window detects anything of. */
function writeHits(desk: Desk, batch: Int32Array, window: Window, counted: number, table: PieceWriter): void {
  const first = Math.max(window.first, counted);
  const count = window.first + window.end - first;
  if (count <= 0) return;
  const words = wordsFor(count);
  const slots = new Uint32Array(STRIPE * words);
  for (let from = 0; from < batch.length; from += STRIPE) {
    const stripe = batch.subarray(from, from + STRIPE);
    const index = new Uint16Array(stripe[stripe.length - 1] - stripe[0] + 1);
    let filled = 0;
    stripe.forEach((row, position) => {
      const at = desk.places.hits / 4 + (from + position) * VECTOR_WORDS + (first - window.first) / 32;
      let any = 0;
      for (let word = 0; word < words; word++) {
        slots[filled * words + word] = desk.words[at + word];
        any |= desk.words[at + word];
      }
      if (any) index[row - stripe[0]] = ++filled;
    });
    if (filled > 0)
      table.write(
        { first, count, words, firstRow: stripe[0], rowCount: index.length },
        index,
        slots.subarray(0, filled * words),
      );
  }
}

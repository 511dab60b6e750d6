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
import { ROW_WORDS, type Rows } from './rows.ts';
import type { Window } from './windows.ts';

export interface Run extends Course {
  plan: Plan;
  /** The number of batches claimed. */
  claimed: Int32Array;
  /** For each batch, the cycles behind it. */
  done: Float64Array;
  table?: TableTarget;
}

interface SeatReport {
  pieces: Piece[];
  evaluations: number;
}

export const runSequenceSeat = defineTask(import.meta.url, 'runSequenceSeat', takeBatches);

function takeBatches(run: Run, seat: Seat): SeatReport {
  const { sequence, plan, claimed, done } = run;
  const table = run.table && new PieceWriter(run.table);
  const desk = new Desk(sequence.records, plan.capacity, sequence.unknown);
  try {
    for (let index = Atomics.add(claimed, 0, 1); index < done.length; index = Atomics.add(claimed, 0, 1)) {
      const batch = listAt(plan.batches, index);
      const cycles = sequence.end - sequence.start;
      runBatch(desk, run, batch, {
        checkpoint: () => seat.checkpoint(),
        advance(more) {
          done[index] = Math.min(cycles, done[index] + more);
          seat.progress(done.reduce((sum, each) => sum + each, 0) / (done.length * cycles));
        },
        leaveWindow: (window) => table && writeHits(desk, batch, window, sequence.counted, table),
      });
      done[index] = cycles;
      saveRows(desk, batch, run.rows);
    }
    return { pieces: table?.pieces ?? [], evaluations: desk.kernel.evaluations.value };
  } finally {
    desk.close();
    noteGarbage(run.states.byteLength + run.rows.words.byteLength);
  }
}

/** Replaces each row of a batch by what it has become. */
function saveRows({ words, places }: Desk, batch: Int32Array, rows: Rows): void {
  for (let position = 0, from = places.rows / 4; position < batch.length; position++)
    for (let word = 0; word < ROW_WORDS; word++)
      rows.words[batch[position] * ROW_WORDS + word] = words[from++];
}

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

/**
 * Where threads find work. A thread that owns a bay takes blocks one after another, and posts each stage of a
 * block as a batch of chunks. It claims chunks itself, and so does any thread that has nothing else to do. It then
 * waits only for chunks that running threads have claimed.
 */
import { shared } from '../common/arrays.ts';
import type { Seat } from './threads/crew.ts';

/** A stage of a block, cut into chunks. */
export interface Batch {
  block: number;
  unknown: boolean;
  stage: number;
  chunks: number;
}

/** Counters that threads write apart lie a cache line apart. */
const LINE = 16;
const NEXT_BLOCK = 0;
const FINISHED_BLOCKS = 1;
const BELL = LINE;
const FIRST_BAY = 2 * LINE;
/** A bay's chunks are numbered through all its batches, so a stale claim can never succeed. */
const [CLAIMED, POSTED, FIRST_CHUNK, BLOCK, UNKNOWN, STAGE, DONE] = [0, 1, 2, 3, 4, 5, LINE];
const BAY_CELLS = 2 * LINE;

/** Waits are mostly microseconds long, so a thread looks this often before it sleeps. */
const SPINS = 20_000;
const SLEEP_MS = 20;

export function createBoard(bays: number): Int32Array {
  return shared(Int32Array, FIRST_BAY + bays * BAY_CELLS);
}

export class Board {
  private readonly cells: Int32Array;
  private readonly seat: Seat;
  private readonly work: (bay: number, batch: Batch, chunk: number) => void;

  constructor(cells: Int32Array, seat: Seat, work: (bay: number, batch: Batch, chunk: number) => void) {
    this.cells = cells;
    this.seat = seat;
    this.work = work;
  }

  takeBlock(): number {
    return Atomics.add(this.cells, NEXT_BLOCK, 1);
  }

  get finishedBlocks(): number {
    return Atomics.load(this.cells, FINISHED_BLOCKS);
  }

  finishBlock(): void {
    Atomics.add(this.cells, FINISHED_BLOCKS, 1);
    this.ring();
  }

  /** Posts a batch in the bay that this thread owns, and returns once all of it is done. */
  runBatch(bay: number, { block, unknown, stage, chunks }: Batch): void {
    const { cells } = this;
    const at = FIRST_BAY + bay * BAY_CELLS;
    const end = (cells[at + POSTED] + chunks) | 0;
    cells.set([cells[at + POSTED], block, Number(unknown), stage], at + FIRST_CHUNK);
    Atomics.store(cells, at + POSTED, end);
    if (chunks > 1) this.ring();
    while (this.claim(bay));
    for (let done = Atomics.load(cells, at + DONE); done !== end; done = Atomics.load(cells, at + DONE)) {
      this.waitForChange(at + DONE, done);
    }
  }

  /** Claims chunks from every bay until `blockCount` blocks are finished. */
  help(bays: number, blockCount: number): void {
    for (;;) {
      const bell = Atomics.load(this.cells, BELL);
      if (this.finishedBlocks >= blockCount) return;
      for (let step = 0; step < bays; step++) while (this.claim((this.seat.index + step) % bays));
      this.waitForChange(BELL, bell);
    }
  }

  /** Does one chunk of a bay's batch; false if none is left. */
  private claim(bay: number): boolean {
    const { cells } = this;
    const at = FIRST_BAY + bay * BAY_CELLS;
    const chunk = Atomics.load(cells, at + CLAIMED);
    if (chunk === Atomics.load(cells, at + POSTED)) return false;
    if (Atomics.compareExchange(cells, at + CLAIMED, chunk, chunk + 1) !== chunk) return true;
    this.seat.checkpoint();
    // The owner posts nothing new until this chunk is done, so the batch holds still.
    const first = cells[at + FIRST_CHUNK];
    const end = cells[at + POSTED];
    const batch = {
      block: cells[at + BLOCK],
      unknown: cells[at + UNKNOWN] === 1,
      stage: cells[at + STAGE],
      chunks: (end - first) | 0,
    };
    this.work(bay, batch, (chunk - first) | 0);
    if (((Atomics.add(cells, at + DONE, 1) + 1) | 0) === end) Atomics.notify(cells, at + DONE);
    return true;
  }

  private ring(): void {
    Atomics.add(this.cells, BELL, 1);
    Atomics.notify(this.cells, BELL);
  }

  private waitForChange(cell: number, value: number): void {
    for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(this.cells, cell) !== value) return;
    Atomics.wait(this.cells, cell, value, SLEEP_MS);
    this.seat.checkpoint();
  }
}

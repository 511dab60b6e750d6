/** What each thread does in a run. */
import { BlockWorker, type Setting } from './block.ts';
import { type Batch, Board } from './board.ts';
import { leaveMemory } from './memory.ts';
import { compareResponses } from './mismatches.ts';
import { type Mismatches, mergeMismatches } from './outcome.ts';
import { blockSpan, chunkCount, type Plan, STAGE } from './plan.ts';
import type { Piece } from './table/format.ts';
import { PieceWriter, type TableTarget } from './table/writer.ts';
import type { Seat } from './threads/crew.ts';
import { defineTask } from './threads/task.ts';

export interface Run extends Setting {
  plan: Plan;
  board: Int32Array;
  table?: TableTarget;
}

export interface SeatReport {
  mismatches: Mismatches;
  pieces: Piece[];
  evaluations: number;
}

export const runSeat = defineTask(import.meta.url, 'runSeat', (run: Run, seat: Seat): SeatReport => {
  const { plan, arena } = run;
  const table = run.table && new PieceWriter(run.table);
  const flushPiece = (firstRow: number, rowCount: number, slots: number): void => {
    const index = new Uint16Array(arena.memory.buffer, worker.desk.pieceIndex, rowCount);
    const vectors = new Uint32Array(arena.memory.buffer, worker.desk.piece, slots * worker.width);
    table?.write({ ...worker.span, words: worker.width, firstRow, rowCount }, index, vectors);
  };
  const worker: BlockWorker = new BlockWorker(run, seat.index, table && { flushPiece });

  let entered = -1;
  const enter = (bay: number, { block, unknown }: Pick<Batch, 'block' | 'unknown'>): void => {
    if (block !== entered) worker.enter(arena.bays[bay], blockSpan(plan, block), unknown);
    entered = block;
  };
  let done = 0;
  const board: Board = new Board(run.board, seat, (bay, batch, chunk) => {
    enter(bay, batch);
    // Each bay starts elsewhere, to learn early which stems are costly for the others. Dropping needs them in order.
    const offset = plan.dropping ? 0 : Math.floor((bay * batch.chunks) / plan.bays);
    worker.runChunk(batch.stage, (chunk + offset) % batch.chunks, batch.chunks, seat.checkpoint);
    if (batch.stage !== STAGE.stems) return;
    done = Math.max(done, board.finishedBlocks + chunk / batch.chunks);
    seat.progress(done / plan.blockCount);
  });

  let mismatches = mergeMismatches([]);
  const bay = seat.index;
  if (plan.sharing && bay > 0) board.help(plan.bays, plan.shortBlocks);
  while (bay < plan.bays) {
    const block = board.takeBlock();
    if (block >= plan.blockCount) break;
    const batch = { block, unknown: plan.unknown && worker.needsUnknown(blockSpan(plan, block)) };
    enter(bay, batch);
    const runStage = (stage: number): void =>
      board.runBatch(bay, { ...batch, stage, chunks: chunkCount(plan, block, stage) });
    runStage(STAGE.good);
    mismatches = mergeMismatches([mismatches, compareResponses(worker, run)]);
    worker.prepareTracing();
    runStage(STAGE.stems);
    worker.kernel.resolveLinks(arena.regionCount);
    runStage(STAGE.rows);
    board.finishBlock();
  }
  if (plan.sharing) board.help(plan.bays, plan.blockCount);
  if (seat.index > 0) leaveMemory(arena.memory);
  return { mismatches, pieces: table?.pieces ?? [], evaluations: worker.evaluations };
});

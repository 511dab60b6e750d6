/** What each thread does in a run. */
import { LINE_BYTES } from '../model/layout.ts';
import { ROWS_IN_PIECE } from './arena.ts';
import { BlockWorker, type Setting } from './block.ts';
import { type Batch, Board } from './board.ts';
import { compareResponses } from './mismatches.ts';
import { type Mismatches, mergeMismatches } from './outcome.ts';
import { blockSpan, type Plan } from './plan.ts';
import type { Piece } from './table/format.ts';
import { PieceWriter, type TableTarget } from './table/writer.ts';
import type { Seat } from './threads/crew.ts';
import { noteGarbage } from './threads/reclaim.ts';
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

const [GOOD, STEMS, ROWS] = [0, 1, 2];
const LINE_WORDS = LINE_BYTES / 4;
/** Stems differ a thousandfold in cost, so their chunks are small; rows cost alike. */
const STEMS_IN_CHUNK = Number(process.env.CH ?? 256);
const PAYOFF = Number(process.env.PAY ?? 3);
const REGIONS_IN_CHUNK = 256;

export const runSeat = defineTask(import.meta.url, 'runSeat', (run: Run, seat: Seat): SeatReport => {
  const { plan, arena } = run;
  const table = run.table && new PieceWriter(run.table);
  const worker: BlockWorker = new BlockWorker(run, seat.index, {
    flushPiece(firstRow, rowCount, slots) {
      const index = new Uint16Array(arena.memory.buffer, worker.desk.pieceIndex, rowCount);
      const vectors = new Uint32Array(arena.memory.buffer, worker.desk.piece, slots * worker.width);
      table?.write({ ...worker.span, words: worker.width, firstRow, rowCount }, index, vectors);
    },
  });

  let entered = -1;
  const enter = (bay: number, { block, unknown }: Pick<Batch, 'block' | 'unknown'>): void => {
    if (block !== entered) worker.enter(arena.bays[bay], blockSpan(plan, block), unknown);
    entered = block;
  };
  const board = new Board(run.board, seat, (bay, batch, chunk) => {
    enter(bay, batch);
    const units = batch.stage === GOOD ? worker.width / LINE_WORDS : arena.regionCount;
    let from = Math.floor((chunk * units) / batch.chunks);
    const end = Math.floor(((chunk + 1) * units) / batch.chunks);
    if (batch.stage === GOOD) worker.simulateGood(from * LINE_WORDS, end * LINE_WORDS);
    else if (batch.stage === ROWS) worker.kernel.creditRows(from, end, table ? ROWS_IN_PIECE : 0);
    else for (; from < end; seat.checkpoint()) from = worker.kernel.traceStems(from, end, PAYOFF);
  });

  let mismatches = mergeMismatches([]);
  const bay = seat.index;
  while (bay < plan.bays) {
    const block = board.takeBlock();
    if (block >= plan.blockCount) break;
    const batch = { block, unknown: plan.unknown && worker.needsUnknown(blockSpan(plan, block)) };
    enter(bay, batch);
    const team = plan.sharing ? Math.floor(plan.desks / plan.bays) : 1;
    board.runBatch(bay, { ...batch, stage: GOOD, chunks: Math.min(team, worker.width / LINE_WORDS) });
    mismatches = mergeMismatches([mismatches, compareResponses(worker, run)]);
    worker.prepareTracing();
    board.runBatch(bay, { ...batch, stage: STEMS, chunks: Math.ceil(arena.regionCount / STEMS_IN_CHUNK) });
    worker.kernel.resolveLinks(arena.regionCount);
    board.runBatch(bay, { ...batch, stage: ROWS, chunks: Math.ceil(arena.regionCount / REGIONS_IN_CHUNK) });
    seat.progress(board.finishBlock() / plan.blockCount);
  }
  if (plan.sharing) board.help(plan.bays, plan.blockCount);
  if (seat.index > 0) noteGarbage(arena.bytes);
  return { mismatches, pieces: table?.pieces ?? [], evaluations: worker.evaluations };
});

/** Numbered pieces of work, for whichever threads turn up. No piece's result may depend on who takes it. */
import { shared } from '../../common/arrays.ts';
import type { Seat } from '../../engine/threads/crew.ts';

export interface Claims {
  count: number;
  next: Int32Array;
}

/** The results of the pieces that one thread took. */
export type Claimed<Result> = { piece: number; result: Result }[];

export function offer(count: number): Claims {
  return { count, next: shared(Int32Array, 1) };
}

export function claim<Result>(
  { count, next }: Claims,
  seat: Seat,
  work: (piece: number) => Result,
): Claimed<Result> {
  const claimed: Claimed<Result> = [];
  for (let piece = Atomics.add(next, 0, 1); piece < count; piece = Atomics.add(next, 0, 1)) {
    seat.checkpoint();
    claimed.push({ piece, result: work(piece) });
  }
  return claimed;
}

/** Every thread's results, in the order of the pieces. */
export function inOrder<Result>(bySeat: Claimed<Result>[]): Result[] {
  return bySeat
    .flat()
    .sort((a, b) => a.piece - b.piece)
    .map(({ result }) => result);
}

/** Takes some rows through the whole sequence, on one thread. */
import type { Desk } from './desk.ts';
import { loadWindow } from './good.ts';
import { ROW_BYTES, STINT } from './layout.ts';
import { ROW_WORDS, type Rows } from './rows.ts';
import { type Sequence, type Window, windowAt, windowCount } from './windows.ts';

/** What every batch of a run has in common. */
export interface Course {
  sequence: Sequence;
  /** From `goodStates`. */
  states: Uint32Array;
  rows: Rows;
  /** A row is dropped after this many detections; 0 keeps every row. */
  dropAfter: number;
  /** Whether the desk hears of each failure at each output. */
  reporting?: boolean;
}

export interface BatchHooks {
  checkpoint(): void;
  /** So many more cycles are behind the batch. */
  advance?(cycles: number): void;
  enterWindow?(window: Window): void;
  /** The desk's hits are now complete for the window. */
  leaveWindow?(window: Window): void;
}

/** Groups are re-formed after this many cycles; sooner at first, while most faults are being dropped. */
const LONGEST_LEG = 128;

/** Simulates the listed rows, which must be ascending. Their records on the desk then hold the results. */
export function runBatch(desk: Desk, course: Course, batch: Int32Array, hooks: BatchHooks): void {
  const { kernel, words, places } = desk;
  const { sequence, rows } = course;
  for (let position = 0, to = places.rows / 4; position < batch.length; position++)
    for (let word = 0; word < ROW_WORDS; word++) words[to++] = rows.words[batch[position] * ROW_WORDS + word];
  const { hits, wakes, groups, groupCount, groupBytes } = places;
  const rowBytes = batch.length * ROW_BYTES;
  const modes = [course.dropAfter, Number(course.reporting ?? false), Number(rows.transition)];
  kernel.bindRows(places.rows, rowBytes, hits, wakes, groups, groupCount, groupBytes, ...modes);

  for (let index = 0; index < windowCount(sequence) && kernel.liveRows() > 0; index++) {
    const window = windowAt(sequence, index);
    hooks.enterWindow?.(window);
    loadWindow(desk, sequence, course.states, window);
    for (let row = places.rows; row < places.rows + rowBytes; hooks.checkpoint())
      row = kernel.traceRows(row, window.first) >>> 0;
    simulateWindow(desk, window, hooks);
    hooks.leaveWindow?.(window);
  }
}

function simulateWindow(
  { kernel }: Desk,
  { index, first, from, end }: Window,
  { checkpoint, advance }: BatchHooks,
): void {
  const start = from - (from % STINT);
  for (let cycle = start; cycle < end; ) {
    const leg = Math.min(end - cycle, LONGEST_LEG, index > 0 ? LONGEST_LEG : Math.max(STINT, cycle - start));
    const legEnd = cycle + leg;
    const groups = kernel.regroup(cycle, legEnd);
    for (; groups > 0 && cycle < legEnd; cycle += STINT) {
      kernel.enterStint(cycle);
      for (let group = 0; group < groups; group++) {
        checkpoint();
        kernel.runGroup(group, cycle, Math.min(legEnd, cycle + STINT), first);
      }
    }
    cycle = legEnd;
    advance?.(leg);
  }
}

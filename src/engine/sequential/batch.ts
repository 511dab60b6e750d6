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
  enterWindow?(window: Window): void;
  /** The desk's hits are now complete for the window. */
  leaveWindow?(window: Window): void;
}

/** Groups are re-formed after this many cycles; sooner at first, while most faults are being dropped. */
const LONGEST_LEG = Number(process.env.LEG ?? 128);

/** Simulates the listed rows, which must be ascending. Their records on the desk then hold the results. */
export function runBatch(desk: Desk, course: Course, batch: Int32Array, hooks: BatchHooks): void {
  const { kernel, words, places } = desk;
  const { sequence, rows } = course;
  for (let at = 0; at < batch.length * ROW_WORDS; at++)
    words[places.rows / 4 + at] =
      rows.words[batch[Math.floor(at / ROW_WORDS)] * ROW_WORDS + (at % ROW_WORDS)];
  const { hits, wakes, groups, groupCount, groupBytes } = places;
  const rowBytes = batch.length * ROW_BYTES;
  const reporting = Number(course.reporting ?? false);
  kernel.bindRows(
    places.rows,
    rowBytes,
    hits,
    wakes,
    groups,
    groupCount,
    groupBytes,
    course.dropAfter,
    reporting,
  );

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
  { checkpoint }: BatchHooks,
): void {
  const start = from - (from % STINT);
  for (let cycle = start; cycle < end; ) {
    const leg = index > 0 ? LONGEST_LEG : Math.min(LONGEST_LEG, Math.max(STINT, cycle - start));
    const legEnd = Math.min(end, cycle + leg);
    const groups = kernel.regroup(cycle, legEnd);
    for (; groups > 0 && cycle < legEnd; cycle += STINT) {
      kernel.enterStint(cycle);
      for (let group = 0; group < groups; group++) {
        checkpoint();
        kernel.runGroup(group, cycle, Math.min(legEnd, cycle + STINT), first);
      }
    }
    cycle = legEnd;
  }
}

/** Simulates a group of faulty circuits, a lane each, cycle by cycle. Only what differs from the good circuit costs time. */
import {
  CONSTANTS,
  ENTRY_BYTES,
  ENTRY_DIFFERENCE,
  ENTRY_SOURCE,
  GROUP_ALIVE,
  GROUP_DIRTY,
  GROUP_END,
  GROUP_ENTRIES,
  GROUP_ROWS,
  GROUP_SIZE,
  KEPT,
  LANES,
  NODE_LANE,
  ROW_GATE,
  ROW_LINE,
  ROW_POSSIBLE,
  ROW_VALUE,
  STINT,
  VECTOR_BYTES,
} from '../../../src/engine/sequential/layout';
import { clear, flipBit, hasBit, inverse, isEmpty } from './bits';
import { ACTIVE, BLURS, DETECTS, WAKING, WITH_X } from './context';
import { propagate, schedule, seed, seedValue } from './events';
import { goodOffset } from './gates';
import { groupAt } from './groups';
import { credit, hitsOf, isDropped, wakesOf } from './rows';
import { enterCycle } from './sinks';

// @inline
function rowAt(group: usize, lane: u32): usize {
  return load<usize>(group + 4 * lane, GROUP_ROWS);
}

// @inline
function restorePart(to: usize, entry: usize, good: usize, alive: usize, at: usize): v128 {
  const ones = v128.and(v128.load(entry + at, ENTRY_DIFFERENCE), v128.load(alive + at));
  const zeros = WITH_X
    ? v128.and(v128.load(entry + at, ENTRY_DIFFERENCE + VECTOR_BYTES), v128.load(alive + at))
    : ones;
  v128.store(to + at, v128.xor(ones, v128.load(good + at)));
  v128.store(to + at + VECTOR_BYTES, v128.xor(zeros, v128.load(inverse(good) + at)));
  return v128.or(ones, zeros);
}

/** Moves the group's entries to the flip-flops' sources, less the lanes that have been dropped. */
// @inline
function restoreState(group: usize, view: usize): void {
  const alive = group + GROUP_ALIVE;
  const end = load<usize>(group, GROUP_END);
  for (let entry = group + GROUP_ENTRIES; entry < end; entry += ENTRY_BYTES) {
    const source = load<usize>(entry, ENTRY_SOURCE);
    const offset = goodOffset(false, view, source);
    const good = CONSTANTS + offset;
    const to = seedValue();
    const any = v128.or(restorePart(to, entry, good, alive, 0), restorePart(to, entry, good, alive, 16));
    if (!v128.any_true(any)) continue;
    seed(source, offset);
    if (load<u16>(source, NODE_LANE)) schedule(source, true);
  }
}

/** A fault whose line has the stuck value anyway matters only if another event comes by. */
// @inline
function scheduleFaults(group: usize, view: usize): void {
  for (let at: u32 = 0; at < u32(VECTOR_BYTES); at += 8) {
    for (let lanes = load<u64>(at, ACTIVE); lanes; lanes &= lanes - 1) {
      const row = rowAt(group, 8 * at + u32(ctz(lanes)));
      const line = load<usize>(row, ROW_LINE);
      const quiet = ((line & 1) ^ load<u8>(row, ROW_VALUE)) * VECTOR_BYTES;
      schedule(load<usize>(row, ROW_GATE), goodOffset(false, view, line & ~1) !== quiet);
    }
  }
}

// @inline
function forgetState(group: usize): void {
  store<usize>(group, group + GROUP_ENTRIES, GROUP_END);
  clear(group + GROUP_DIRTY);
}

// @inline
function creditLanes(group: usize, cycle: u32, firstCycle: u32): void {
  if (isEmpty(DETECTS)) return;
  for (let at: u32 = 0; at < u32(VECTOR_BYTES); at += 8) {
    for (let lanes = load<u64>(at, DETECTS); lanes; lanes &= lanes - 1) {
      const lane = 8 * at + u32(ctz(lanes));
      const row = rowAt(group, lane);
      flipBit(hitsOf(row), cycle);
      credit(row, 1, firstCycle + cycle);
      if (isDropped(row)) flipBit(group + GROUP_ALIVE, lane);
    }
  }
  clear(DETECTS);
}

function runCycle(group: usize, cycle: u32, firstCycle: u32): void {
  const view = usize(cycle % STINT);
  for (let at: usize = 0; at < VECTOR_BYTES; at += 16) {
    const wanted = v128.or(v128.load(group + at, GROUP_DIRTY), v128.load(WAKING + view * VECTOR_BYTES + at));
    v128.store(ACTIVE + at, v128.and(wanted, v128.load(group + at, GROUP_ALIVE)));
  }
  if (isEmpty(ACTIVE)) {
    forgetState(group);
    return;
  }
  enterCycle(group, cycle, firstCycle);
  restoreState(group, view);
  forgetState(group);
  scheduleFaults(group, view);
  propagate(false, view);
  creditLanes(group, cycle, firstCycle);
  if (!hasBit(KEPT, cycle)) forgetState(group);
}

/** Turns the rows' wakes over a stint, 16 lanes at a time, into a vector of lanes for each cycle. */
function transposeWakes(group: usize, from: u32): void {
  const size = load<u32>(group, GROUP_SIZE);
  for (let first: u32 = 0; first < u32(LANES); first += 16) {
    for (let lane: u32 = 0; lane < 16; lane++) {
      const cycles = first + lane < size ? load<u16>(wakesOf(rowAt(group, first + lane)) + (from >> 3)) : 0;
      store<u8>(ACTIVE + lane, cycles);
      store<u8>(ACTIVE + lane, cycles >> 8, 16);
    }
    for (let cycle: u32 = 0; cycle < u32(STINT); cycle++) {
      const lanes = i8x16.bitmask(i16x8.shl(v128.load(ACTIVE + 2 * (cycle & 8)), 7 - (cycle & 7)));
      store<u16>(WAKING + cycle * VECTOR_BYTES + (first >> 3), lanes);
    }
  }
}

/** Runs group `index` from cycle `from` to `end` of the window that starts at `firstCycle`: at most one stint. */
export function runGroup(index: u32, from: u32, end: u32, firstCycle: u32): void {
  const group = groupAt(index);
  const size = load<u32>(group, GROUP_SIZE);
  transposeWakes(group, from);
  for (let lane = size; lane > 0; lane--)
    store<u16>(load<usize>(rowAt(group, lane - 1), ROW_GATE), lane, NODE_LANE);
  clear(DETECTS, 2 * VECTOR_BYTES);
  for (let cycle = from; cycle < end; cycle++) runCycle(group, cycle, firstCycle);
  for (let lane: u32 = 0; lane < size; lane++) {
    const row = rowAt(group, lane);
    store<u16>(load<usize>(row, ROW_GATE), 0, NODE_LANE);
    if (WITH_X) store<u8>(row, load<u8>(row, ROW_POSSIBLE) | u8(hasBit(BLURS, lane)), ROW_POSSIBLE);
  }
}

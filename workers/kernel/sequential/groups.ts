/** Packs the rows that need simulating into groups, and moves their states along with them. */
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
  LANES,
  NODE_SLOT,
  ROW_BYTES,
  ROW_LANE,
  STINT,
  VALUE_BYTES,
  VECTOR_BYTES,
} from '../../../src/engine/sequential/layout';
import { clear, flipBit, hasBit } from './bits';
import { ACTIVE, groupBytes, halfBytes, halves, ONE_HOT, rows, rowsEnd, WITH_X } from './context';
import { isDropped, wakesOf } from './rows';

/** The half that holds the groups. */
let half: usize = 0;

/** While states are moved: the lanes of an old group that go to the new one, and where each goes. */
const MOVING = ACTIVE;
const NEW_LANES = ONE_HOT + 16 * 128;

// @inline
export function groupAt(index: u32): usize {
  return halves + half * halfBytes + index * groupBytes;
}

/** Whether a live row's state differs from the good one. */
// @inline
export function isDirty(row: usize): bool {
  const lane = load<u32>(row, ROW_LANE);
  return i32(lane) >= 0 && hasBit(groupAt(lane / LANES) + GROUP_DIRTY, lane % LANES);
}

// @inline
function wakesIn(row: usize, from: u32, end: u32): bool {
  const wakes = wakesOf(row);
  let any: u32 = 0;
  for (let cycle = from; cycle < end; cycle += STINT) any |= load<u16>(wakes + (cycle >> 3));
  return any !== 0;
}

/** A flip-flop's entry in a group that is being formed. The source's slot points to it meanwhile. */
// @inline
function entryFor(group: usize, source: usize): usize {
  let entry = load<usize>(source, NODE_SLOT);
  if (entry === CONSTANTS) {
    entry = load<usize>(group, GROUP_END);
    store<usize>(group, entry + ENTRY_BYTES, GROUP_END);
    store<usize>(source, entry, NODE_SLOT);
    store<usize>(entry, source, ENTRY_SOURCE);
    clear(entry + ENTRY_DIFFERENCE, VALUE_BYTES);
  }
  return entry;
}

function moveStates(old: usize, group: usize): void {
  const end = load<usize>(old, GROUP_END);
  for (let entry = old + GROUP_ENTRIES; entry < end; entry += ENTRY_BYTES) {
    for (let at: usize = 0; at < usize(WITH_X ? VALUE_BYTES : VECTOR_BYTES); at += 8) {
      const word = at % VECTOR_BYTES;
      let lanes = load<u64>(entry + at, ENTRY_DIFFERENCE) & load<u64>(word, MOVING);
      if (!lanes) continue;
      const to = entryFor(group, load<usize>(entry, ENTRY_SOURCE)) + ENTRY_DIFFERENCE + at - word;
      for (; lanes; lanes &= lanes - 1) flipBit(to, load<u16>(2 * (8 * word + usize(ctz(lanes))), NEW_LANES));
    }
  }
  clear(MOVING);
}

/** Fills a group with the rows from `row` on that are dirty or wake in the given cycles. Returns where it stopped. */
function formGroup(group: usize, index: u32, row: usize, from: u32, end: u32): usize {
  clear(group, GROUP_ROWS);
  store<usize>(group, group + GROUP_ENTRIES, GROUP_END);
  let size: u32 = 0;
  let old: usize = 0;
  for (; row < rowsEnd && size < LANES; row += ROW_BYTES) {
    if (isDropped(row)) continue;
    const dirty = isDirty(row);
    const lane = load<u32>(row, ROW_LANE);
    store<i32>(row, -1, ROW_LANE);
    if (!dirty && !wakesIn(row, from, end)) continue;
    if (dirty) {
      if (old && old !== groupAt(lane / LANES)) moveStates(old, group);
      old = groupAt(lane / LANES);
      flipBit(MOVING, lane % LANES);
      store<u16>(2 * (lane % LANES), size, NEW_LANES);
      flipBit(group + GROUP_DIRTY, size);
    }
    flipBit(group + GROUP_ALIVE, size);
    store<usize>(group + 4 * size, row, GROUP_ROWS);
    store<u32>(row, index * LANES + size++, ROW_LANE);
  }
  if (old) moveStates(old, group);
  store<u32>(group, size, GROUP_SIZE);
  for (let entry = group + GROUP_ENTRIES; entry < load<usize>(group, GROUP_END); entry += ENTRY_BYTES)
    store<usize>(load<usize>(entry, ENTRY_SOURCE), CONSTANTS, NODE_SLOT);
  return row;
}

/** Forms the groups for cycles `from` to `end` of the window, and returns their number. */
export function regroup(from: u32, end: u32): u32 {
  clear(MOVING);
  let groupCount: u32 = 0;
  for (let row = rows; row < rowsEnd; ) {
    const group = halves + (half ^ 1) * halfBytes + groupCount * groupBytes;
    row = formGroup(group, groupCount, row, from, end);
    if (load<u32>(group, GROUP_SIZE)) groupCount++;
  }
  half ^= 1;
  return groupCount;
}

export function liveRows(): u32 {
  let live: u32 = 0;
  for (let row = rows; row < rowsEnd; row += ROW_BYTES) live += u32(!isDropped(row));
  return live;
}

/**
 * Critical path tracing inside a region: a line is observable where the gate that it feeds is observable and
 * sensitive to it, and a row is detected where its line is observable and its literal is true.
 */
import {
  REGION_BYTES,
  REGION_ROW,
  REGION_STEP,
  ROW_BEFORE,
  ROW_BYTES,
  ROW_NOW,
  ROW_SKIPPED,
  SHAPE_BITS,
  SHAPE_MASK,
  STEM_TRACED,
  STEP_BYTES,
  STEP_HEAD,
  STEP_ROW_END,
  STEP_SIDES,
  STEP_SKIP,
  STEP_SKIP_ROW,
} from '../../src/model/layout';
import {
  counts,
  dropAfter,
  firstPattern,
  firsts,
  observable,
  open,
  piece,
  pieceIndex,
  previous,
  regions,
  rows,
  scratch,
  states,
  steps,
  touched,
  used,
  values,
  WITH_X,
  width,
} from './context';
import { flushPiece } from './host';
import { addressOf, flipOf, known, narrow, narrowTo, narrowToAll, trueOf } from './values';
import { COPY, combine, countOnes, firstOne, OR } from './vectors';

/** The piece of the table being filled; no table is kept while `pieceRows` is 0. */
let pieceRows: u32 = 0;
let pieceFirstRow: u32 = 0;
let pieceSlots: u32 = 0;

/** Blocks finish out of order, so a row is dropped only for blocks that start after its first detection. */
// @inline
function nextLiveRow(from: u32, end: u32): u32 {
  let row = from;
  for (; row < end; row++) {
    const first = load<u32>(firsts + (row << 2));
    if (first > firstPattern) break;
    if (dropAfter !== 1 && first !== ROW_SKIPPED && load<u32>(counts + (row << 2)) <= dropAfter - 1) break;
  }
  return row;
}

export function hasLiveRow(region: u32): bool {
  const record = regions + region * REGION_BYTES;
  const end = load<u32>(record, REGION_BYTES + REGION_ROW);
  return nextLiveRow(load<u32>(record, REGION_ROW), end) < end;
}

/** The patterns of `from` under which a step's gate is sensitive to its line: `from` itself, `to`, or 0 if none. */
// @inline
function sensitise(step: usize, sides: i32, to: usize, from: usize): usize {
  const a = load<u32>(step, STEP_SIDES);
  const b = load<u32>(step, STEP_SIDES + 4);
  const c = load<u32>(step, STEP_SIDES + 8);
  if (sides === 0) return !WITH_X ? from : known(to, from, addressOf(values, a)) ? to : 0;
  if (sides === 1) return narrowToAll(1, to, from, a, b, c) ? to : 0;
  if (sides === 2) return narrowToAll(2, to, from, a, b, c) ? to : 0;
  return narrowToAll(3, to, from, a, b, c) ? to : 0;
}

/** `to` = the patterns of `from` under which a row's line is wrong. */
// @inline
function excite(row: u32, to: usize, from: usize): bool {
  const literal = load<u32>(rows + row * ROW_BYTES, ROW_NOW);
  if (!previous) return narrowTo(to, from, values, literal);
  const now = trueOf(values, literal);
  const flip = flipOf(literal);
  const before = load<u32>(rows + row * ROW_BYTES, ROW_BEFORE);
  return narrow(2, to, from, now, trueOf(previous, before), 0, flip, flipOf(before), flip);
}

// @inline
function credit(row: u32, patterns: usize): void {
  if (dropAfter !== 1) atomic.add<u32>(counts + (row << 2), countOnes(patterns));
  const at = firsts + (row << 2);
  let stored = load<u32>(at);
  if (stored <= firstPattern) return;
  const first = firstPattern + firstOne(patterns) + 1;
  while (first < stored && atomic.cmpxchg<u32>(at, stored, first) !== stored) stored = atomic.load<u32>(at);
}

/** Sends the piece off, and starts the next at `row`. */
function turnPiece(row: u32): void {
  if (pieceSlots) {
    const rowCount = min(row - pieceFirstRow, pieceRows);
    flushPiece(pieceFirstRow, rowCount, pieceSlots);
    memory.fill(pieceIndex, 0, rowCount << 1);
  }
  pieceFirstRow = row;
  pieceSlots = 0;
}

/**
 * Traces a region from the patterns at `atRoot`, passing over lines that feed no live row. It either credits the
 * rows, or gathers in `open` every pattern that would detect one. Tells whether there was any.
 */
// @inline
function walk(region: u32, atRoot: usize, gather: bool): bool {
  const record = regions + region * REGION_BYTES;
  const rowEnd = load<u32>(record, REGION_BYTES + REGION_ROW);
  let row = nextLiveRow(load<u32>(record, REGION_ROW), rowEnd);
  let step = steps + load<u32>(record, REGION_STEP) * STEP_BYTES;
  let found = false;
  // `touched` is free now, and holds for each depth where the patterns of the step above are.
  store<usize>(touched, atRoot);
  while (row < rowEnd) {
    const head = load<u32>(step, STEP_HEAD);
    const depth = head >> SHAPE_BITS;
    const room = scratch + depth * width;
    const skipRow = load<u32>(step, STEP_SKIP_ROW);
    const here =
      row < skipRow ? sensitise(step, head & SHAPE_MASK, room, load<usize>(touched + (depth << 2))) : 0;
    store<usize>(touched + (depth << 2), here, 4);
    if (!here) {
      if (row < skipRow) row = nextLiveRow(skipRow, rowEnd);
      step = steps + load<u32>(step, STEP_SKIP) * STEP_BYTES;
      continue;
    }
    for (const own = load<u32>(step, STEP_ROW_END); row < own; row = nextLiveRow(row + 1, rowEnd)) {
      if (!gather && pieceRows && row - pieceFirstRow >= pieceRows) turnPiece(row);
      const patterns = gather ? room + width : piece + pieceSlots * width;
      if (!excite(row, patterns, here)) continue;
      if (!gather) {
        credit(row, patterns);
        if (pieceRows) store<u16>(pieceIndex + ((row - pieceFirstRow) << 1), u16(++pieceSlots));
      } else if (found) combine(OR, open, open, patterns);
      else combine(COPY, open, patterns, 0);
      found = true;
    }
    step += STEP_BYTES;
  }
  return found;
}

/** `open` = the patterns under which a live row of the region reaches its root. Tells whether there are any. */
export function findWanted(region: u32): bool {
  return walk(region, used, true);
}

/** Credits the rows of regions `from` to `end`, and keeps them in pieces of `rowsInPiece` unless that is 0. */
export function creditRows(from: u32, end: u32, rowsInPiece: u32): void {
  pieceRows = rowsInPiece;
  turnPiece(load<u32>(regions + from * REGION_BYTES, REGION_ROW));
  for (let region = from; region < end; region++) {
    if (load<i32>(states + (region << 2)) === STEM_TRACED) walk(region, observable + region * width, false);
  }
  turnPiece(load<u32>(regions + end * REGION_BYTES, REGION_ROW));
}

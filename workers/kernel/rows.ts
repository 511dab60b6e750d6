/**
 * Critical path tracing inside a region: a line is observable where the gate that it feeds is observable and
 * sensitive to it, and a row is detected where its line is observable and its literal is true.
 */
import {
  LINE_BYTES,
  REGION_BYTES,
  REGION_ROW,
  REGION_STEP,
  ROW_BEFORE,
  ROW_BYTES,
  ROW_NOW,
  ROW_SKIPPED,
  SHAPE_BITS,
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
  used,
  values,
  width,
} from './context';
import { addressOf, flipOf, gateLane, known, trueOf } from './gates';
import { flushPiece } from './host';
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

/** `to = mask & a & b & c`, with the first `count` of the three. */
// @inline
function narrow(
  count: i32,
  to: usize,
  mask: usize,
  pa: usize,
  pb: usize,
  pc: usize,
  fa: v128,
  fb: v128,
  fc: v128,
): bool {
  const end = width;
  let any = i32x4.splat(0);
  let at: usize = 0;
  do {
    const a = pa + at;
    const b = pb + at;
    const c = pc + at;
    const m = mask + at;
    const w = v128.and(v128.load(m), gateLane(count, a, b, c, 0, fa, fb, fc, fc));
    const x = v128.and(v128.load(m, 16), gateLane(count, a + 16, b + 16, c + 16, 0, fa, fb, fc, fc));
    const y = v128.and(v128.load(m, 32), gateLane(count, a + 32, b + 32, c + 32, 0, fa, fb, fc, fc));
    const z = v128.and(v128.load(m, 48), gateLane(count, a + 48, b + 48, c + 48, 0, fa, fb, fc, fc));
    v128.store(to + at, w);
    v128.store(to + at, x, 16);
    v128.store(to + at, y, 32);
    v128.store(to + at, z, 48);
    any = v128.or(any, v128.or(v128.or(w, x), v128.or(y, z)));
    at += LINE_BYTES;
  } while (at < end);
  return v128.any_true(any);
}

/** `to` = the patterns of `from` under which a step's gate is sensitive to its line. */
// @inline
function sensitise(step: usize, shape: i32, to: usize, from: usize): bool {
  const a = load<u32>(step, STEP_SIDES);
  const b = load<u32>(step, STEP_SIDES + 4);
  const c = load<u32>(step, STEP_SIDES + 8);
  const pa = trueOf(values, a);
  if (shape === 1) return narrow(1, to, from, pa, 0, 0, flipOf(a), flipOf(a), flipOf(a));
  if (shape === 2) return narrow(2, to, from, pa, trueOf(values, b), 0, flipOf(a), flipOf(b), flipOf(b));
  if (shape === 3)
    return narrow(3, to, from, pa, trueOf(values, b), trueOf(values, c), flipOf(a), flipOf(b), flipOf(c));
  return known(to, from, addressOf(values, a, false));
}

/** `to` = the patterns of `from` under which a row's line is wrong. */
// @inline
function excite(row: u32, to: usize, from: usize): bool {
  const literal = load<u32>(rows + row * ROW_BYTES, ROW_NOW);
  const now = trueOf(values, literal);
  const flip = flipOf(literal);
  if (!previous) return narrow(1, to, from, now, 0, 0, flip, flip, flip);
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
  while (row < rowEnd) {
    const head = load<u32>(step, STEP_HEAD);
    const depth = head >> SHAPE_BITS;
    const here = scratch + depth * width;
    const skipRow = load<u32>(step, STEP_SKIP_ROW);
    if (
      row >= skipRow ||
      !sensitise(step, head & ((1 << SHAPE_BITS) - 1), here, depth ? here - width : atRoot)
    ) {
      if (row < skipRow) row = nextLiveRow(skipRow, rowEnd);
      step = steps + load<u32>(step, STEP_SKIP) * STEP_BYTES;
      continue;
    }
    for (const own = load<u32>(step, STEP_ROW_END); row < own; row = nextLiveRow(row + 1, rowEnd)) {
      if (!gather && pieceRows && row - pieceFirstRow >= pieceRows) turnPiece(row);
      const patterns = gather ? here + width : piece + pieceSlots * width;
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

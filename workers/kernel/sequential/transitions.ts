/**
 * A slow line keeps, for one cycle, the value that it should leave. Seen as the literal that is 0 at that value, it is
 * `now & before`, where `before` is what drove it one cycle earlier in the same faulty circuit, or 1 at the start of a
 * segment. So a row has one more bit of state, which can differ from the good one only once a flip-flop has.
 *
 * A *trit* is 0, 1 or 2 for X, so that `CONSTANTS + trit * VECTOR_BYTES` is its value.
 */
import {
  GROUP_DIRTY,
  KEPT,
  ROW_BEFORE,
  ROW_LAST,
  ROW_LINE,
  ROW_SEEN,
  ROW_SEEN_UNTIL,
  ROW_VALUE,
  VECTOR_BYTES,
} from '../../../src/engine/sequential/layout';
import { flipBit, hasBit, inverse } from './bits';
import { windowValue } from './context';
import { cycle, firstCycle, group } from './sinks';

const X: u32 = 2;

// @inline
function goodLine(row: usize): usize {
  const line = load<usize>(row, ROW_LINE);
  return windowValue(line & ~1) ^ (((line & 1) ^ load<u8>(row, ROW_VALUE)) * VECTOR_BYTES);
}

// @inline
function tritAt(value: usize, bit: u32): u32 {
  return hasBit(value, bit) ? 1 : hasBit(inverse(value), bit) ? 0 : X;
}

/** Writes a row's slow line over the window to `to`, from good values. Call it once for each window. */
export function traceSlowLine(row: usize, to: usize): void {
  const now = goodLine(row);
  const before = load<u8>(row, ROW_LAST);
  let oneCarry = u64(before === 1);
  let zeroCarry = u64(before === 0);
  for (let at: usize = 0; at < VECTOR_BYTES; at += 8) {
    const one = load<u64>(now + at) | ~load<u64>(at, KEPT);
    const zero = load<u64>(inverse(now) + at) & load<u64>(at, KEPT);
    store<u64>(to + at, load<u64>(now + at) & ((one << 1) | oneCarry));
    store<u64>(inverse(to) + at, load<u64>(inverse(now) + at) | (zero << 1) | zeroCarry);
    oneCarry = one >> 63;
    zeroCarry = zero >> 63;
  }
  store<u8>(row, before, ROW_BEFORE);
  store<u8>(row, oneCarry ? 1 : zeroCarry ? 0 : X, ROW_LAST);
}

/** The trit of a lane's slow line in the cycle in hand, where `driven` is the value that drives it. */
export function simulateSlowLine(row: usize, lane: u32, driven: usize): u32 {
  const good = goodLine(row);
  const now = tritAt(driven, lane);
  let before: u32 = load<u8>(row, ROW_BEFORE);
  if (load<u32>(row, ROW_SEEN_UNTIL) === firstCycle + cycle) before = load<u8>(row, ROW_SEEN);
  else if (cycle > 0) before = hasBit(KEPT, cycle - 1) ? tritAt(good, cycle - 1) : 1;
  if (hasBit(KEPT, cycle) && now !== tritAt(good, cycle)) {
    store<u8>(row, now, ROW_SEEN);
    store<u32>(row, firstCycle + cycle + 1, ROW_SEEN_UNTIL);
    if (!hasBit(group + GROUP_DIRTY, lane)) flipBit(group + GROUP_DIRTY, lane);
  }
  return now && before ? max(now, before) : 0;
}

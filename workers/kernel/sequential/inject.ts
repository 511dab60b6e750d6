/** Puts a group's faults into a gate that has just been evaluated without them. */
import {
  CONSTANTS,
  GROUP_ROWS,
  GROUP_SIZE,
  NODE_LANE,
  NODE_SHAPE,
  NODE_SLOT,
  OUTPUT_PIN,
  ROW_GATE,
  ROW_PIN,
  ROW_VALUE,
  SHAPE_XOR,
  VECTOR_BYTES,
} from '../../../src/engine/sequential/layout';
import { hasBit, inverse } from './bits';
import { ACTIVE, ONE_HOT, transition } from './context';
import { differing, inputValue } from './gates';
import { group } from './sinks';
import { simulateSlowLine } from './transitions';

/** Rewrites one lane of the value at `to`. */
// @inline
function injectLane(gate: usize, view: usize, to: usize, row: usize, lane: u32): void {
  const at = usize(lane >> 7) << 4;
  const pin = u32(load<u8>(row, ROW_PIN));
  const flip = usize(load<u8>(row, ROW_VALUE)) * VECTOR_BYTES;
  const shape = u32(load<u8>(gate, NODE_SHAPE));
  let first = CONSTANTS + flip;
  if (transition) {
    const driven = pin === OUTPUT_PIN ? to : inputValue(false, view, gate, pin);
    first = (CONSTANTS + simulateSlowLine(row, lane, driven ^ flip) * VECTOR_BYTES) ^ flip;
  }
  if (pin !== OUTPUT_PIN && shape === SHAPE_XOR && first <= CONSTANTS + VECTOR_BYTES)
    first = inputValue(false, view, gate, pin ^ 1) ^ (first - CONSTANTS);
  let one = v128.load(first + at);
  let zero = v128.load(inverse(first) + at);
  if (pin !== OUTPUT_PIN && shape < SHAPE_XOR) {
    for (let side: u32 = 1; side < shape; side++) {
      const value = inputValue(false, view, gate, side - u32(side <= pin));
      one = v128.and(one, v128.load(value + at));
      zero = v128.or(zero, v128.load(inverse(value) + at));
    }
  }
  const mask = v128.load(ONE_HOT + 16 * (lane & 127));
  v128.store(to + at, v128.bitselect(one, v128.load(to + at), mask));
  v128.store(to + at, v128.bitselect(zero, v128.load(to + at, VECTOR_BYTES), mask), VECTOR_BYTES);
}

/** Tells whether the value at `to` now differs from `good`. A gate's faults have neighbouring lanes. */
export function inject(gate: usize, view: usize, to: usize, good: usize): bool {
  const size = load<u32>(group, GROUP_SIZE);
  for (let lane = u32(load<u16>(gate, NODE_LANE)) - 1; lane < size; lane++) {
    const row = load<usize>(group + 4 * lane, GROUP_ROWS);
    if (load<usize>(row, ROW_GATE) !== gate) break;
    if (hasBit(ACTIVE, lane)) injectLane(gate, view, to, row, lane);
  }
  // The fault may undo the wrong state that a source was seeded with.
  store<usize>(gate, CONSTANTS, NODE_SLOT);
  return v128.any_true(v128.or(differing(to, good), differing(to + 16, good + 16)));
}

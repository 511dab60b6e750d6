/**
 * Critical path tracing within a region, in three-valued logic. A line's *reach* is the root's value if the line is 0,
 * and its value if the line is 1. Unlike a bit of observability, that also covers a fault on a line that is X.
 */
import {
  CONSTANTS,
  NODE_BYTES,
  NODE_INPUTS,
  NODE_SHAPE,
  OUTPUT_PIN,
  ROW_GATE,
  ROW_PIN,
  ROW_VALUE,
  SHAPE_STATE,
  SHAPE_XOR,
  VALUE_BYTES,
  VECTOR_BYTES,
} from '../../../src/engine/sequential/layout';
import { inverse } from './bits';
import { scratch, transition } from './context';
import { inputValue, windowView } from './gates';
import { traceSlowLine } from './transitions';

/** The reach of a node's output. The first three values of the scratch space are left free for `faultyRoot`. */
// @inline
function reachOf(root: usize, node: usize, value: u32): usize {
  return scratch + (3 + 2 * ((root - node) / NODE_BYTES) + value) * VALUE_BYTES;
}

/** One SIMD register of `high` where a line is `one`, of `low` where it is `zero`, and else of what the two agree on. */
// @inline
function choose(to: usize, low: usize, high: usize, one: v128, zero: v128): void {
  for (let plane: usize = 0; plane < VALUE_BYTES; plane += VECTOR_BYTES) {
    const ifLow = v128.load(low + plane);
    const ifHigh = v128.load(high + plane);
    v128.store(to + plane, v128.or(v128.and(ifHigh, v128.or(one, ifLow)), v128.and(ifLow, zero)));
  }
}

/** Writes to `to` the root's value while a gate's input literal has `value`. */
function reachOfPin(root: usize, gate: usize, pin: u32, value: u32, to: usize): void {
  const shape = u32(load<u8>(gate, NODE_SHAPE));
  const low = reachOf(root, gate, 0);
  const view = windowView();
  for (let at: usize = 0; at < VECTOR_BYTES; at += 16) {
    const held = CONSTANTS + value * VECTOR_BYTES;
    const first = shape === SHAPE_XOR ? inputValue(true, view, gate, pin ^ 1) ^ (held - CONSTANTS) : held;
    let one = v128.load(first + at);
    let zero = v128.load(inverse(first) + at);
    for (let side: u32 = 1; value && shape < SHAPE_XOR && side < shape; side++) {
      const input = inputValue(true, view, gate, side - u32(side <= pin));
      one = v128.and(one, v128.load(input + at));
      zero = v128.or(zero, v128.load(inverse(input) + at));
    }
    choose(to + at, low + at, low + VALUE_BYTES + at, one, zero);
  }
}

/** Finds the reach of each node from the root back to `lowest`. */
export function traceRegion(root: usize, lowest: usize): void {
  for (let at: usize = 0; at < VALUE_BYTES; at += 16) {
    v128.store(reachOf(root, root, 0) + at, v128.load(CONSTANTS + at));
    v128.store(reachOf(root, root, 1) + at, v128.load(inverse(CONSTANTS + at)));
  }
  for (let gate = root; gate > lowest; gate -= NODE_BYTES) {
    const shape = u32(load<u8>(gate, NODE_SHAPE));
    const pins = shape < SHAPE_XOR ? shape : shape === SHAPE_XOR ? 2 : u32(shape <= SHAPE_STATE);
    for (let pin: u32 = 0; pin < pins; pin++) {
      const literal = load<usize>(gate + 4 * pin, NODE_INPUTS);
      if (literal < lowest) continue;
      for (let value: u32 = 0; value < 2; value++)
        reachOfPin(root, gate, pin, value, reachOf(root, literal & ~1, value ^ u32(literal & 1)));
    }
  }
}

/** The address of the root's value while a row's line has `value`; `spare` is room for it. */
function reachOfRow(row: usize, root: usize, value: u32, spare: usize): usize {
  const gate = load<usize>(row, ROW_GATE);
  const pin = u32(load<u8>(row, ROW_PIN));
  if (pin === OUTPUT_PIN) return reachOf(root, gate, value);
  reachOfPin(root, gate, pin, value, spare);
  return spare;
}

/** The address of the root's value under a row's fault, in a region that has been traced. */
export function faultyRoot(row: usize, root: usize): usize {
  const value = u32(load<u8>(row, ROW_VALUE));
  const held = reachOfRow(row, root, value, scratch);
  if (!transition) return held;
  const released = reachOfRow(row, root, value ^ 1, scratch + VALUE_BYTES);
  const line = scratch + 2 * VALUE_BYTES;
  traceSlowLine(row, line);
  for (let at: usize = 0; at < VECTOR_BYTES; at += 16)
    choose(scratch + at, held + at, released + at, v128.load(line + at), v128.load(inverse(line) + at));
  return scratch;
}

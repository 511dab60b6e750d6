/** The fault-free values of a whole window, which follow from its inputs and states all at once. */
import {
  CONSTANTS,
  NODE_BYTES,
  NODE_GOOD,
  NODE_SHAPE,
  NODES,
  SHAPE_SOURCE,
  SHAPE_UNKNOWN,
  SHAPE_ZERO,
  VALUE_BYTES,
  VECTOR_BYTES,
} from '../../../src/engine/sequential/layout';
import { nodesEnd, WITH_X, windowValue } from './context';
import { evaluate, windowView } from './gates';

/** Computes every node's value over the window from those of the sources. */
export function simulateWindow(): void {
  const view = windowView();
  for (let node: usize = NODES; node < nodesEnd; node += NODE_BYTES) {
    const shape = load<u8>(node, NODE_SHAPE);
    const value = windowValue(node);
    if (shape < SHAPE_SOURCE) evaluate(shape, true, view, node, value, value);
    else if (shape === SHAPE_ZERO) memory.copy(value, CONSTANTS, VALUE_BYTES);
    else if (shape === SHAPE_UNKNOWN) memory.fill(value, 0, VALUE_BYTES);
  }
}

/** 16 bits of a vector as 16 bytes, each all ones or all zeros. */
// @inline
function spread(bits: usize): v128 {
  const halves = i8x16.swizzle(v128.load16_splat(bits), i32x4(0, 0, 0x01010101, 0x01010101));
  const each = i32x4(0x08040201, 0x80402010, 0x08040201, 0x80402010);
  return i8x16.eq(v128.and(halves, each), each);
}

/** Gives each node its good values for the stint that starts at `cycle` of the window. */
export function enterStint(cycle: u32): void {
  let bits = windowValue(NODES) + (cycle >> 3);
  for (let node: usize = NODES, end = nodesEnd; node < end; node += NODE_BYTES) {
    const one = spread(bits);
    let offsets = v128.and(one, i8x16.splat(i8(VECTOR_BYTES)));
    if (WITH_X) {
      const known = v128.or(one, spread(bits + VECTOR_BYTES));
      offsets = v128.or(offsets, v128.andnot(i8x16.splat(i8(2 * VECTOR_BYTES)), known));
    }
    v128.store(node, offsets, NODE_GOOD);
    bits += VALUE_BYTES;
  }
}

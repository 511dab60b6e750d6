/**
 * Evaluates gates on whole vectors. Every function takes `tracing`, a constant, and `view`, which says where the
 * good values are: in tracing the result of `windowView`, in simulation the cycle within the stint.
 */
import {
  CONSTANTS,
  NODE_BYTES,
  NODE_GOOD,
  NODE_INPUTS,
  NODE_SLOT,
  SHAPE_XOR,
  VALUE_BYTES,
  VECTOR_BYTES,
} from '../../../src/engine/sequential/layout';
import { inverse } from './bits';
import { OPEN, WITH_X, windowValue } from './context';

// @inline
export function windowView(): usize {
  return windowValue(0) - CONSTANTS;
}

/** How far a node's good value lies from `CONSTANTS`. */
// @inline
export function goodOffset(tracing: bool, view: usize, node: usize): usize {
  return tracing ? node * (VALUE_BYTES / NODE_BYTES) + view : load<u8>(node + view, NODE_GOOD);
}

/** The address of the present value of a gate's input. */
// @inline
export function inputValue(tracing: bool, view: usize, gate: usize, pin: u32): usize {
  const literal = load<usize>(gate + 4 * pin, NODE_INPUTS);
  const node = literal & ~1;
  return (load<usize>(node, NODE_SLOT) + goodOffset(tracing, view, node)) ^ ((literal & 1) * VECTOR_BYTES);
}

/** `(a & b) | (c & d)` */
// @inline
export function either(a: usize, b: usize, c: usize, d: usize): v128 {
  return v128.or(v128.and(v128.load(a), v128.load(b)), v128.and(v128.load(c), v128.load(d)));
}

/** One SIMD register of a gate. Returns the lanes that differ from `good`. */
// @inline
function part(
  shape: u32,
  masked: bool,
  at: usize,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  to: usize,
  good: usize,
): v128 {
  let one = v128.load(a + at);
  let zero = v128.load(inverse(a) + at);
  if (shape === SHAPE_XOR) {
    one = WITH_X
      ? either(a + at, inverse(b) + at, inverse(a) + at, b + at)
      : v128.xor(one, v128.load(b + at));
    if (WITH_X) zero = either(a + at, b + at, inverse(a) + at, inverse(b) + at);
  } else if (shape > 1) {
    one = v128.and(one, v128.load(b + at));
    if (WITH_X) zero = v128.or(zero, v128.load(inverse(b) + at));
    if (shape > 2) {
      one = v128.and(one, v128.and(v128.load(c + at), v128.load(d + at)));
      if (WITH_X) zero = v128.or(zero, v128.or(v128.load(inverse(c) + at), v128.load(inverse(d) + at)));
    }
  }
  v128.store(to + at, one);
  v128.store(to + at + VECTOR_BYTES, WITH_X ? zero : v128.not(one));
  let differs = v128.xor(one, v128.load(good + at));
  if (WITH_X) differs = v128.or(differs, v128.xor(zero, v128.load(inverse(good) + at)));
  return masked ? v128.and(differs, v128.load(OPEN + at)) : differs;
}

// @inline
function whole(shape: u32, tracing: bool, view: usize, gate: usize, to: usize, good: usize): bool {
  const a = inputValue(tracing, view, gate, 0);
  const b = shape > 1 ? inputValue(tracing, view, gate, 1) : 0;
  const c = shape === 4 ? inputValue(tracing, view, gate, 2) : 0;
  const d = shape === 4 ? inputValue(tracing, view, gate, 3) : 0;
  const low = part(shape, tracing, 0, a, b, c, d, to, good);
  return v128.any_true(v128.or(low, part(shape, tracing, 16, a, b, c, d, to, good)));
}

/** Writes a gate's value to `to`, and tells whether it differs from `good`; in tracing, in any open cycle. */
// @inline
export function evaluate(shape: u32, tracing: bool, view: usize, gate: usize, to: usize, good: usize): bool {
  if (shape <= 2) return whole(2, tracing, view, gate, to, good);
  if (shape <= 4) return whole(4, tracing, view, gate, to, good);
  if (shape === SHAPE_XOR) return whole(SHAPE_XOR, tracing, view, gate, to, good);
  return whole(1, tracing, view, gate, to, good);
}

/** The lanes of one SIMD register in which two values differ. */
// @inline
export function differing(a: usize, b: usize): v128 {
  const ones = v128.xor(v128.load(a), v128.load(b));
  return WITH_X ? v128.or(ones, v128.xor(v128.load(inverse(a)), v128.load(inverse(b)))) : ones;
}

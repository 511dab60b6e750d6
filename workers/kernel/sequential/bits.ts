/** Operations on vectors, by address. */
import { VECTOR_BYTES } from '../../../src/engine/sequential/layout';

// @inline
export function hasBit(vector: usize, bit: u32): bool {
  return ((load<u8>(vector + (bit >> 3)) >> u8(bit & 7)) & 1) !== 0;
}

// @inline
export function flipBit(vector: usize, bit: u32): void {
  store<u8>(vector + (bit >> 3), load<u8>(vector + (bit >> 3)) ^ u8(u32(1) << (bit & 7)));
}

// @inline
export function clear(vector: usize, bytes: usize = VECTOR_BYTES): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(vector + at, i32x4.splat(0));
}

// @inline
export function addTo(to: usize, bits: v128): void {
  v128.store(to, v128.or(v128.load(to), bits));
}

// @inline
export function isEmpty(vector: usize): bool {
  return !v128.any_true(v128.or(v128.load(vector), v128.load(vector, 16)));
}

/** The address of a value's other vector, which is also the address of its inverse. */
// @inline
export function inverse(value: usize): usize {
  return value ^ VECTOR_BYTES;
}

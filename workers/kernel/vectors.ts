/** Operations on whole vectors, by address. */
import { LINE_BYTES } from '../../src/model/layout';
import { width } from './context';

export const COPY = 0;
export const AND = 1;
export const OR = 2;
export const AND_NOT = 3;
export const XOR = 4;
/** `to |= a & b` */
export const ADD_AND = 5;
/** `to &= ~(a & b)` */
export const REMOVE_AND = 6;

// @inline
function lane(op: i32, to: usize, a: usize, b: usize): v128 {
  let bits = v128.load(a);
  if (op === AND) bits = v128.and(bits, v128.load(b));
  if (op === OR) bits = v128.or(bits, v128.load(b));
  if (op === AND_NOT) bits = v128.andnot(bits, v128.load(b));
  if (op === XOR) bits = v128.xor(bits, v128.load(b));
  if (op === ADD_AND) bits = v128.or(v128.load(to), v128.and(bits, v128.load(b)));
  if (op === REMOVE_AND) bits = v128.andnot(v128.load(to), v128.and(bits, v128.load(b)));
  v128.store(to, bits);
  return bits;
}

/** `to = a op b`, for a constant `op`. Tells whether any bit of the result is set. */
// @inline
export function combine(op: i32, to: usize, a: usize, b: usize): bool {
  const end = width;
  let any = i32x4.splat(0);
  let at: usize = 0;
  do {
    const t = to + at;
    const x = a + at;
    const y = b + at;
    any = v128.or(any, v128.or(lane(op, t, x, y), lane(op, t + 16, x + 16, y + 16)));
    any = v128.or(any, v128.or(lane(op, t + 32, x + 32, y + 32), lane(op, t + 48, x + 48, y + 48)));
    at += LINE_BYTES;
  } while (at < end);
  return v128.any_true(any);
}

// @inline
export function countOnes(vector: usize): u32 {
  let count: u64 = 0;
  for (let at = vector, end = vector + width; at < end; at += LINE_BYTES) {
    count +=
      popcnt(load<u64>(at)) +
      popcnt(load<u64>(at, 8)) +
      popcnt(load<u64>(at, 16)) +
      popcnt(load<u64>(at, 24));
    count +=
      popcnt(load<u64>(at, 32)) +
      popcnt(load<u64>(at, 40)) +
      popcnt(load<u64>(at, 48)) +
      popcnt(load<u64>(at, 56));
  }
  return u32(count);
}

/** The position of the first one in a vector that has any. */
// @inline
export function firstOne(vector: usize): u32 {
  let at = vector;
  while (!load<u64>(at)) at += 8;
  return u32(at - vector) * 8 + u32(ctz(load<u64>(at)));
}

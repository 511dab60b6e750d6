/** The one place where a gate is evaluated: for the good circuit, for a faulty one, and for a gate's sensitivity. */
import { LINE_BYTES, NODE_INPUTS, SHAPE_SINK, SHAPE_XOR } from '../../src/model/layout';
import { open, shifts, valueBytes, WITH_X, width } from './context';

/** Where a literal's node has its value: in `base`, or in the scratch space if `faulty` and it is touched. */
// @inline
export function addressOf(base: usize, literal: u32, faulty: bool): usize {
  const node = usize(literal >> 1);
  return base + node * valueBytes() + (faulty ? load<usize>(shifts + (node << 2)) : 0);
}

/** The vector that says where a literal is true, to be XORed with `flipOf` it. */
// @inline
export function trueOf(base: usize, literal: u32, faulty: bool = false): usize {
  return addressOf(base, literal, faulty) + (WITH_X ? usize(literal & 1) * width : 0);
}

// @inline
export function flipOf(literal: u32): v128 {
  return i32x4.splat(WITH_X ? 0 : -i32(literal & 1));
}

// @inline
function read(at: usize, flip: v128): v128 {
  return WITH_X ? v128.load(at) : v128.xor(v128.load(at), flip);
}

/** One register of an AND of `shape` inputs, or of an XOR without X. */
// @inline
export function gateLane(
  shape: i32,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  fa: v128,
  fb: v128,
  fc: v128,
  fd: v128,
): v128 {
  if (shape === SHAPE_XOR) return v128.xor(read(a, v128.xor(fa, fb)), v128.load(b));
  let bits = read(a, fa);
  if (shape > 1) bits = v128.and(bits, read(b, fb));
  if (shape > 2) bits = v128.and(bits, read(c, fc));
  if (shape > 3) bits = v128.and(bits, read(d, fd));
  return bits;
}

/** Stores a register of a result. A faulty one differs from `good` only under the open patterns; returns where. */
// @inline
function settle(faulty: bool, bits: v128, to: usize, good: usize, mask: usize): v128 {
  if (!faulty) {
    v128.store(to, bits);
    return bits;
  }
  const before = v128.load(good);
  const change = v128.and(v128.xor(bits, before), v128.load(mask));
  v128.store(to, v128.xor(before, change));
  return change;
}

// @inline
function twoValued(
  shape: i32,
  faulty: bool,
  inputs: usize,
  base: usize,
  to: usize,
  good: usize,
  from: usize,
  end: usize,
): bool {
  const la = load<u32>(inputs);
  const lb = load<u32>(inputs, 4);
  const lc = load<u32>(inputs, 8);
  const ld = load<u32>(inputs, 12);
  const pa = addressOf(base, la, faulty);
  const pb = shape > 1 ? addressOf(base, lb, faulty) : 0;
  const pc = shape === 3 || shape === 4 ? addressOf(base, lc, faulty) : 0;
  const pd = shape === 4 ? addressOf(base, ld, faulty) : 0;
  const fa = flipOf(la);
  const fb = flipOf(lb);
  const fc = flipOf(lc);
  const fd = flipOf(ld);
  const mask = open;
  let any = i32x4.splat(0);
  let at = from;
  do {
    const a = pa + at;
    const b = pb + at;
    const c = pc + at;
    const d = pd + at;
    const t = to + at;
    const g = good + at;
    const m = mask + at;
    any = v128.or(any, settle(faulty, gateLane(shape, a, b, c, d, fa, fb, fc, fd), t, g, m));
    any = v128.or(
      any,
      settle(faulty, gateLane(shape, a + 16, b + 16, c + 16, d + 16, fa, fb, fc, fd), t + 16, g + 16, m + 16),
    );
    any = v128.or(
      any,
      settle(faulty, gateLane(shape, a + 32, b + 32, c + 32, d + 32, fa, fb, fc, fd), t + 32, g + 32, m + 32),
    );
    any = v128.or(
      any,
      settle(faulty, gateLane(shape, a + 48, b + 48, c + 48, d + 48, fa, fb, fc, fd), t + 48, g + 48, m + 48),
    );
    at += LINE_BYTES;
  } while (at < end);
  return v128.any_true(any);
}

// @inline
function threeValued(
  shape: i32,
  faulty: bool,
  inputs: usize,
  base: usize,
  to: usize,
  good: usize,
  from: usize,
  end: usize,
): bool {
  const a1 = trueOf(base, load<u32>(inputs), faulty);
  const a0 = trueOf(base, load<u32>(inputs) ^ 1, faulty);
  const b1 = trueOf(base, load<u32>(inputs, 4), faulty);
  const b0 = trueOf(base, load<u32>(inputs, 4) ^ 1, faulty);
  const c1 = trueOf(base, load<u32>(inputs, 8), faulty);
  const c0 = trueOf(base, load<u32>(inputs, 8) ^ 1, faulty);
  const d1 = trueOf(base, load<u32>(inputs, 12), faulty);
  const d0 = trueOf(base, load<u32>(inputs, 12) ^ 1, faulty);
  const plane = width;
  const mask = open;
  let any = i32x4.splat(0);
  for (let at = from; at < end; at += 16) {
    let one = gateLane(
      shape === SHAPE_XOR ? 1 : shape,
      a1 + at,
      b1 + at,
      c1 + at,
      d1 + at,
      any,
      any,
      any,
      any,
    );
    let zero = v128.load(a0 + at);
    if (shape === SHAPE_XOR) {
      const odd = v128.or(v128.and(one, v128.load(b0 + at)), v128.and(zero, v128.load(b1 + at)));
      zero = v128.or(v128.and(one, v128.load(b1 + at)), v128.and(zero, v128.load(b0 + at)));
      one = odd;
    } else {
      if (shape > 1) zero = v128.or(zero, v128.load(b0 + at));
      if (shape > 2) zero = v128.or(zero, v128.load(c0 + at));
      if (shape > 3) zero = v128.or(zero, v128.load(d0 + at));
    }
    any = v128.or(any, settle(faulty, one, to + at, good + at, mask + at));
    any = v128.or(any, settle(faulty, zero, to + plane + at, good + plane + at, mask + at));
  }
  return v128.any_true(any);
}

// @inline
function shaped(
  shape: i32,
  faulty: bool,
  inputs: usize,
  base: usize,
  to: usize,
  good: usize,
  from: usize,
  end: usize,
): bool {
  if (WITH_X) return threeValued(shape, faulty, inputs, base, to, good, from, end);
  return twoValued(shape, faulty, inputs, base, to, good, from, end);
}

/**
 * Writes bytes `from` to `end` of a gate's value to `to`. If `faulty`, it reads the touched values, and tells
 * whether the result differs from `good`. Each shape gets a loop of its own, with no branch inside.
 */
// @inline
export function evaluate(
  shape: i32,
  faulty: bool,
  record: usize,
  base: usize,
  to: usize,
  good: usize,
  from: usize,
  end: usize,
): bool {
  const inputs = record + NODE_INPUTS;
  if (shape === 2) return shaped(2, faulty, inputs, base, to, good, from, end);
  if (shape === 3) return shaped(3, faulty, inputs, base, to, good, from, end);
  if (shape === 4) return shaped(4, faulty, inputs, base, to, good, from, end);
  if (shape === 1 || shape === SHAPE_SINK) return shaped(1, faulty, inputs, base, to, good, from, end);
  return shaped(SHAPE_XOR, faulty, inputs, base, to, good, from, end);
}

/** `to` = the patterns under which two values are both known and differ. Tells whether there are any. */
// @inline
export function difference(to: usize, a: usize, b: usize): bool {
  const plane = width;
  let any = i32x4.splat(0);
  for (let at: usize = 0; at < plane; at += 16) {
    const bits = WITH_X
      ? v128.or(
          v128.and(v128.load(a + at), v128.load(b + plane + at)),
          v128.and(v128.load(a + plane + at), v128.load(b + at)),
        )
      : v128.xor(v128.load(a + at), v128.load(b + at));
    v128.store(to + at, bits);
    any = v128.or(any, bits);
  }
  return v128.any_true(any);
}

/** `to` = the patterns of `mask` under which a value is known. Tells whether there are any. */
// @inline
export function known(to: usize, mask: usize, value: usize): bool {
  const plane = width;
  let any = i32x4.splat(0);
  for (let at: usize = 0; at < plane; at += 16) {
    let bits = v128.load(mask + at);
    if (WITH_X) bits = v128.and(bits, v128.or(v128.load(value + at), v128.load(value + plane + at)));
    v128.store(to + at, bits);
    any = v128.or(any, bits);
  }
  return v128.any_true(any);
}

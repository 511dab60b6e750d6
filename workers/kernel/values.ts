/** Reading the good values. */
import { LINE_BYTES } from '../../src/model/layout';
import { valueBytes, values, WITH_X, width } from './context';
import { COPY, combine } from './vectors';

// @inline
export function addressOf(base: usize, literal: u32): usize {
  return base + usize(literal >> 1) * valueBytes();
}

/** Which of a value's vectors says where a literal is true. */
// @inline
export function planeOf(literal: u32): usize {
  return WITH_X ? usize(literal & 1) * width : 0;
}

/** The vector that says where a literal is true, once `read` has applied `flipOf` the literal. */
// @inline
export function trueOf(base: usize, literal: u32): usize {
  return addressOf(base, literal) + planeOf(literal);
}

// @inline
export function flipOf(literal: u32): v128 {
  return i32x4.splat(WITH_X ? 0 : -i32(literal & 1));
}

// @inline
export function read(at: usize, flip: v128): v128 {
  return WITH_X ? v128.load(at) : v128.xor(v128.load(at), flip);
}

/** One register of the AND of the first `count` of four literals. */
// @inline
export function andLane(
  count: i32,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  fa: v128,
  fb: v128,
  fc: v128,
  fd: v128,
): v128 {
  let bits = read(a, fa);
  if (count > 1) bits = v128.and(bits, read(b, fb));
  if (count > 2) bits = v128.and(bits, read(c, fc));
  if (count > 3) bits = v128.and(bits, read(d, fd));
  return bits;
}

/** `to = mask & a & b & c`, with the first `count` of the three literals. Tells whether any bit is set. */
// @inline
export function narrow(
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
    const w = v128.and(v128.load(m), andLane(count, a, b, c, 0, fa, fb, fc, fc));
    const x = v128.and(v128.load(m, 16), andLane(count, a + 16, b + 16, c + 16, 0, fa, fb, fc, fc));
    const y = v128.and(v128.load(m, 32), andLane(count, a + 32, b + 32, c + 32, 0, fa, fb, fc, fc));
    const z = v128.and(v128.load(m, 48), andLane(count, a + 48, b + 48, c + 48, 0, fa, fb, fc, fc));
    v128.store(to + at, w);
    v128.store(to + at, x, 16);
    v128.store(to + at, y, 32);
    v128.store(to + at, z, 48);
    any = v128.or(any, v128.or(v128.or(w, x), v128.or(y, z)));
    at += LINE_BYTES;
  } while (at < end);
  return v128.any_true(any);
}

/** `to` = the patterns of `mask` under which a literal is true in `base`. Tells whether there are any. */
// @inline
export function narrowTo(to: usize, mask: usize, base: usize, literal: u32): bool {
  const flip = flipOf(literal);
  return narrow(1, to, mask, trueOf(base, literal), 0, 0, flip, flip, flip);
}

/** The same for the first `count` of three literals, in this block's values. */
// @inline
export function narrowToAll(count: i32, to: usize, mask: usize, a: u32, b: u32, c: u32): bool {
  return narrow(
    count,
    to,
    mask,
    trueOf(values, a),
    trueOf(values, b),
    trueOf(values, c),
    flipOf(a),
    flipOf(b),
    flipOf(c),
  );
}

/** `to` = the patterns of `mask` under which a value is known. Tells whether there are any. */
// @inline
export function known(to: usize, mask: usize, value: usize): bool {
  if (!WITH_X) return combine(COPY, to, mask, 0);
  const plane = width;
  let any = i32x4.splat(0);
  for (let at: usize = 0; at < plane; at += 16) {
    const bits = v128.and(
      v128.load(mask + at),
      v128.or(v128.load(value + at), v128.load(value + plane + at)),
    );
    v128.store(to + at, bits);
    any = v128.or(any, bits);
  }
  return v128.any_true(any);
}

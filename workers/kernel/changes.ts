/**
 * A faulty value is kept as its *change*: its XOR with the good value. Two events in three have one changed
 * input, and then the output's change is that change ANDed with the other input, which takes half the loads.
 */
import { LINE_BYTES, NODE_INPUTS, SHAPE_XOR } from '../../src/model/layout';
import { changes, values, WITH_X, width, zeros } from './context';
import { evaluateWithX } from './three-valued';
import { addressOf, flipOf, narrow, narrowTo, narrowToAll, planeOf, read, trueOf } from './values';
import { AND, AND_NOT, COPY, combine, XOR } from './vectors';

/** The address of the change of a literal's node; 0 if it has none. */
// @inline
export function changeOf(literal: u32): usize {
  return load<usize>(changes + ((literal >> 1) << 2));
}

/** An AND of one changed input: its 1s change where the side is 1, and its 0s where the side is not 0. */
// @inline
function changeOne(to: usize, change: usize, changed: u32, side: u32): bool {
  const ones = narrowTo(to, change + planeOf(changed), values, side);
  return (
    (WITH_X && combine(AND_NOT, to + width, change + planeOf(changed ^ 1), trueOf(values, side ^ 1))) || ones
  );
}

// @inline
function pairLane(to: usize, ga: usize, gb: usize, da: usize, db: usize, fa: v128, fb: v128): v128 {
  const changeA = v128.load(da);
  const faultyA = v128.xor(read(ga, fa), changeA);
  const change = v128.xor(v128.and(changeA, read(gb, fb)), v128.and(v128.load(db), faultyA));
  v128.store(to, change);
  return change;
}

/** An AND of two changed inputs: the change is `da & b ^ db & (a ^ da)`. */
// @inline
function changePair(to: usize, la: u32, lb: u32, da: usize, db: usize): bool {
  const ga = addressOf(values, la);
  const gb = addressOf(values, lb);
  const fa = flipOf(la);
  const fb = flipOf(lb);
  const end = width;
  let any = i32x4.splat(0);
  let at: usize = 0;
  do {
    const t = to + at;
    const a = ga + at;
    const b = gb + at;
    const x = da + at;
    const y = db + at;
    any = v128.or(any, pairLane(t, a, b, x, y, fa, fb));
    any = v128.or(any, pairLane(t + 16, a + 16, b + 16, x + 16, y + 16, fa, fb));
    any = v128.or(any, pairLane(t + 32, a + 32, b + 32, x + 32, y + 32, fa, fb));
    any = v128.or(any, pairLane(t + 48, a + 48, b + 48, x + 48, y + 48, fa, fb));
    at += LINE_BYTES;
  } while (at < end);
  return v128.any_true(any);
}

// @inline
function faulty(good: usize, change: usize, flip: v128): v128 {
  return v128.xor(read(good, flip), v128.load(change));
}

// @inline
function wideLane(
  count: i32,
  to: usize,
  good: usize,
  ga: usize,
  gb: usize,
  gc: usize,
  gd: usize,
  da: usize,
  db: usize,
  dc: usize,
  dd: usize,
  fa: v128,
  fb: v128,
  fc: v128,
  fd: v128,
): v128 {
  let bits = v128.and(v128.and(faulty(ga, da, fa), faulty(gb, db, fb)), faulty(gc, dc, fc));
  if (count > 3) bits = v128.and(bits, faulty(gd, dd, fd));
  bits = v128.xor(bits, v128.load(good));
  v128.store(to, bits);
  return bits;
}

/** An AND of three or four inputs, of which any may have changed. */
// @inline
function changeWide(count: i32, to: usize, record: usize, good: usize): bool {
  const la = load<u32>(record, NODE_INPUTS);
  const lb = load<u32>(record, NODE_INPUTS + 4);
  const lc = load<u32>(record, NODE_INPUTS + 8);
  const ld = load<u32>(record, NODE_INPUTS + 12);
  const da = changeOf(la);
  const db = changeOf(lb);
  const dc = changeOf(lc);
  const dd = count > 3 ? changeOf(ld) : 0;
  if (i32(da !== 0) + i32(db !== 0) + i32(dc !== 0) + i32(dd !== 0) === 1) {
    // The last input takes the place of the one that changed.
    const last = count > 3 ? ld : lc;
    return narrowToAll(
      count - 1,
      to,
      da | db | dc | dd,
      select(last, la, da),
      select(last, lb, db),
      select(last, lc, dc),
    );
  }

  const ga = addressOf(values, la);
  const gb = addressOf(values, lb);
  const gc = addressOf(values, lc);
  const gd = addressOf(values, ld);
  const ca = select(da, zeros, da);
  const cb = select(db, zeros, db);
  const cc = select(dc, zeros, dc);
  const cd = select(dd, zeros, dd);
  const fa = flipOf(la);
  const fb = flipOf(lb);
  const fc = flipOf(lc);
  const fd = flipOf(ld);
  let any = i32x4.splat(0);
  for (let at: usize = 0, end = width; at < end; at += 32) {
    const t = to + at;
    const g = good + at;
    const a = ga + at;
    const b = gb + at;
    const c = gc + at;
    const d = gd + at;
    const w = ca + at;
    const x = cb + at;
    const y = cc + at;
    const z = cd + at;
    any = v128.or(any, wideLane(count, t, g, a, b, c, d, w, x, y, z, fa, fb, fc, fd));
    any = v128.or(
      any,
      wideLane(
        count,
        t + 16,
        g + 16,
        a + 16,
        b + 16,
        c + 16,
        d + 16,
        w + 16,
        x + 16,
        y + 16,
        z + 16,
        fa,
        fb,
        fc,
        fd,
      ),
    );
  }
  return v128.any_true(any);
}

/**
 * The address of a gate's change, given its inputs' changes; 0 if it has none. The change is written to `to`,
 * unless it is the same as an input's.
 */
// @inline
export function changeOfGate(shape: i32, record: usize, node: u32, to: usize): usize {
  const la = load<u32>(record, NODE_INPUTS);
  const lb = load<u32>(record, NODE_INPUTS + 4);
  const da = changeOf(la);
  const db = changeOf(lb);
  if (shape === 2 && !min(da, db))
    return changeOne(to, da | db, select(la, lb, da), select(lb, la, da)) ? to : 0;
  if (WITH_X)
    return evaluateWithX(shape, true, record, values, to, addressOf(values, node << 1), 0, width) ? to : 0;
  if (shape === 2) return changePair(to, la, lb, da, db) ? to : 0;
  if (shape === 3) return changeWide(3, to, record, addressOf(values, node << 1)) ? to : 0;
  if (shape === 4) return changeWide(4, to, record, addressOf(values, node << 1)) ? to : 0;
  if (shape !== SHAPE_XOR) return da;
  if (!min(da, db)) return da | db;
  return combine(XOR, to, da, db) ? to : 0;
}

// @inline
function maskVector(to: usize, from: usize, mask: usize, bound: usize): bool {
  const asIs = i32x4.splat(0);
  return bound ? narrow(2, to, from, mask, bound, 0, asIs, asIs, asIs) : combine(AND, to, from, mask);
}

/** `to` = a change under the patterns of `mask` alone, and of `bound` unless that is 0. Tells whether any is left. */
// @inline
export function maskChange(to: usize, change: usize, mask: usize, bound: usize): bool {
  const ones = maskVector(to, change, mask, bound);
  return (WITH_X && maskVector(to + width, change + width, mask, bound)) || ones;
}

/** `to` = the patterns under which a change turns one known value into the other. Tells whether there are any. */
// @inline
export function flips(to: usize, change: usize): bool {
  return WITH_X ? combine(AND, to, change, change + width) : combine(COPY, to, change, 0);
}

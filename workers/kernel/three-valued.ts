/** A gate's value with X: the same code serves the good circuit and a faulty one. */
import { NODE_INPUTS, SHAPE_XOR } from '../../src/model/layout';
import { changes, width, zeros } from './context';
import { planeOf, trueOf } from './values';

/** The vector of a node's change that belongs with `trueOf` the literal. */
// @inline
function changeOf(literal: u32): usize {
  const change = load<usize>(changes + ((literal >> 1) << 2));
  return select(change, zeros, change) + planeOf(literal);
}

// @inline
function operand(faulty: bool, good: usize, change: usize, at: usize): v128 {
  return faulty ? v128.xor(v128.load(good + at), v128.load(change + at)) : v128.load(good + at);
}

/**
 * One vector of a gate's value: where it is 1, or with `zero` where it is 0. An AND is 0 where any input is;
 * an XOR is the sum of two products. If `faulty`, it writes the change from `good` instead.
 */
// @inline
function plane(
  shape: i32,
  zero: u32,
  faulty: bool,
  record: usize,
  base: usize,
  to: usize,
  good: usize,
  from: usize,
  end: usize,
): bool {
  const xor = shape === SHAPE_XOR;
  const la = load<u32>(record, NODE_INPUTS) ^ zero;
  const lb = load<u32>(record, NODE_INPUTS + 4) ^ (xor ? 1 : zero);
  const lc = xor ? la ^ 1 : load<u32>(record, NODE_INPUTS + 8) ^ zero;
  const ld = xor ? lb ^ 1 : load<u32>(record, NODE_INPUTS + 12) ^ zero;
  const ga = trueOf(base, la);
  const gb = trueOf(base, lb);
  const gc = trueOf(base, lc);
  const gd = trueOf(base, ld);
  const da = changeOf(la);
  const db = changeOf(lb);
  const dc = changeOf(lc);
  const dd = changeOf(ld);
  let any = i32x4.splat(0);
  for (let at = from; at < end; at += 16) {
    let bits = operand(faulty, ga, da, at);
    if (xor) {
      const other = v128.and(operand(faulty, gc, dc, at), operand(faulty, gd, dd, at));
      bits = v128.or(v128.and(bits, operand(faulty, gb, db, at)), other);
    } else {
      if (shape > 1) bits = join(zero, bits, operand(faulty, gb, db, at));
      if (shape > 2) bits = join(zero, bits, operand(faulty, gc, dc, at));
      if (shape > 3) bits = join(zero, bits, operand(faulty, gd, dd, at));
    }
    if (faulty) bits = v128.xor(bits, v128.load(good + at));
    v128.store(to + at, bits);
    any = v128.or(any, bits);
  }
  return v128.any_true(any);
}

// @inline
function join(zero: u32, a: v128, b: v128): v128 {
  return zero ? v128.or(a, b) : v128.and(a, b);
}

// @inline
function both(
  shape: i32,
  faulty: bool,
  record: usize,
  base: usize,
  to: usize,
  good: usize,
  from: usize,
  end: usize,
): bool {
  const ones = plane(shape, 0, faulty, record, base, to, good, from, end);
  return plane(shape, 1, faulty, record, base, to + width, good + width, from, end) || ones;
}

/** Writes bytes `from` to `end` of both vectors of a gate; each shape gets loops of its own. */
// @inline
export function evaluateWithX(
  shape: i32,
  faulty: bool,
  record: usize,
  base: usize,
  to: usize,
  good: usize,
  from: usize,
  end: usize,
): bool {
  if (shape === 2) return both(2, faulty, record, base, to, good, from, end);
  if (shape === 3) return both(3, faulty, record, base, to, good, from, end);
  if (shape === 4) return both(4, faulty, record, base, to, good, from, end);
  if (shape === SHAPE_XOR) return both(SHAPE_XOR, faulty, record, base, to, good, from, end);
  return both(1, faulty, record, base, to, good, from, end);
}

/** Fault-free simulation. */
import {
  LINE_BYTES,
  NODE_BYTES,
  NODE_HEAD,
  NODE_INPUTS,
  SHAPE_MASK,
  SHAPE_SOURCE,
  SHAPE_XOR,
  SHAPE_ZERO,
} from '../../src/model/layout';
import { nodes, valueBytes, WITH_X, width } from './context';
import { evaluateWithX } from './three-valued';
import { addressOf, andLane, flipOf, read } from './values';

// @inline
function gateLane(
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
  return shape === SHAPE_XOR
    ? v128.xor(read(a, fa), read(b, fb))
    : andLane(shape, a, b, c, d, fa, fb, fc, fd);
}

// @inline
function evaluate(shape: i32, record: usize, base: usize, to: usize, from: usize, end: usize): void {
  const la = load<u32>(record, NODE_INPUTS);
  const lb = load<u32>(record, NODE_INPUTS + 4);
  const lc = load<u32>(record, NODE_INPUTS + 8);
  const ld = load<u32>(record, NODE_INPUTS + 12);
  const pa = addressOf(base, la);
  const pb = addressOf(base, lb);
  const pc = addressOf(base, lc);
  const pd = addressOf(base, ld);
  const fa = flipOf(la);
  const fb = flipOf(lb);
  const fc = flipOf(lc);
  const fd = flipOf(ld);
  for (let at = from; at < end; at += LINE_BYTES) {
    const a = pa + at;
    const b = pb + at;
    const c = pc + at;
    const d = pd + at;
    v128.store(to + at, gateLane(shape, a, b, c, d, fa, fb, fc, fd));
    v128.store(to + at, gateLane(shape, a + 16, b + 16, c + 16, d + 16, fa, fb, fc, fd), 16);
    v128.store(to + at, gateLane(shape, a + 32, b + 32, c + 32, d + 32, fa, fb, fc, fd), 32);
    v128.store(to + at, gateLane(shape, a + 48, b + 48, c + 48, d + 48, fa, fb, fc, fd), 48);
  }
}

function simulateNode(record: usize, base: usize, value: usize, from: usize, end: usize): void {
  const shape = load<i32>(record, NODE_HEAD) & SHAPE_MASK;
  if (shape >= SHAPE_ZERO) {
    memory.fill(value + from, 0, end - from);
    if (WITH_X) memory.fill(value + width + from, shape === SHAPE_ZERO ? 0xff : 0, end - from);
  } else if (shape === SHAPE_SOURCE) {
    for (let at = value + from; WITH_X && at < value + end; at += 16) {
      v128.store(at + width, v128.not(v128.or(v128.load(at), v128.load(at + width))));
    }
  } else if (WITH_X) evaluateWithX(shape, false, record, base, value, 0, from, end);
  else if (shape === 2) evaluate(2, record, base, value, from, end);
  else if (shape === 3) evaluate(3, record, base, value, from, end);
  else if (shape === 4) evaluate(4, record, base, value, from, end);
  else if (shape === SHAPE_XOR) evaluate(SHAPE_XOR, record, base, value, from, end);
  else evaluate(1, record, base, value, from, end);
}

/**
 * Computes bytes `from` to `end` of every value in `base` from those of the sources. With X, a source comes as
 * "is 1" and "is X", the way patterns are stored.
 */
export function simulateGood(base: usize, nodeCount: u32, from: usize, end: usize): void {
  for (let node: u32 = 0; node < nodeCount; node++) {
    simulateNode(nodes + node * NODE_BYTES, base, base + node * valueBytes(), from, end);
  }
}

/** Fault-free simulation. */
import { NODE_BYTES, NODE_HEAD, SHAPE_BITS, SHAPE_SOURCE, SHAPE_ZERO } from '../../src/model/layout';
import { nodes, valueBytes, WITH_X, width } from './context';
import { evaluate } from './gates';

/**
 * Computes bytes `from` to `end` of every value in `base` from those of the sources. With X, a source comes as
 * "is 1" and "is X", the way patterns are stored.
 */
export function simulateGood(base: usize, nodeCount: u32, from: usize, end: usize): void {
  const stride = valueBytes();
  let value = base;
  for (let record = nodes, last = nodes + nodeCount * NODE_BYTES; record < last; record += NODE_BYTES) {
    const shape = load<i32>(record, NODE_HEAD) & ((1 << SHAPE_BITS) - 1);
    if (shape >= SHAPE_ZERO) {
      memory.fill(value + from, 0, end - from);
      if (WITH_X) memory.fill(value + width + from, shape === SHAPE_ZERO ? 0xff : 0, end - from);
    } else if (shape !== SHAPE_SOURCE) {
      evaluate(shape, false, record, base, value, 0, from, end);
    } else if (WITH_X) {
      for (let at = value + from; at < value + end; at += 16) {
        v128.store(at + width, v128.not(v128.or(v128.load(at), v128.load(at + width))));
      }
    }
    value += stride;
  }
}

/**
 * The good circuit's states, the one thing that takes a cycle at a time. A *signal* is two bits, "is 1" and "may be 1",
 * so that an AND is one instruction. A node keeps its signal and the inverse in its first two `NODE_GOOD` bytes.
 */
import {
  KEPT,
  NODE_BYTES,
  NODE_GOOD,
  NODE_INPUTS,
  NODE_SHAPE,
  NODE_TARGET,
  NODES,
  SHAPE_UNKNOWN,
  SHAPE_XOR,
  SHAPE_ZERO,
  VECTOR_BYTES,
} from '../../../src/engine/sequential/layout';
import { hasBit } from './bits';
import { nodesEnd, windowValue } from './context';

const ZERO = 0;
const UNKNOWN = 2;

// @inline
function put(node: usize, signal: u32): void {
  store<u16>(node, u64(0x0003_0202_0000_0300) >> (16 * signal), NODE_GOOD);
}

// @inline
function signalAt(gate: usize, pin: u32): u32 {
  return load<u8>(load<usize>(gate + 4 * pin, NODE_INPUTS), NODE_GOOD);
}

// @inline
function settle(): void {
  for (let gate: usize = NODES, end = nodesEnd; gate < end; gate += NODE_BYTES) {
    const a = signalAt(gate, 0);
    const b = signalAt(gate, 1);
    if (load<u8>(gate, NODE_SHAPE) === SHAPE_XOR) put(gate, a === UNKNOWN || b === UNKNOWN ? UNKNOWN : a ^ b);
    else put(gate, a & b & signalAt(gate, 2) & signalAt(gate, 3));
  }
}

/** Gives the constants their signals, and the flip-flops their first. */
export function resetState(unknown: bool): void {
  for (let node: usize = NODES; node < nodesEnd; node += NODE_BYTES) {
    const shape = load<u8>(node, NODE_SHAPE);
    put(node, shape === SHAPE_UNKNOWN || (unknown && shape !== SHAPE_ZERO) ? UNKNOWN : ZERO);
  }
}

/**
 * Runs cycles `from` to `end` of the window, and adds each one's state to the flip-flops' values. `ends` lists the
 * inputs' sources and then, from `nextStates` to `last`, the flip-flops' sinks.
 */
export function runStates(
  from: u32,
  end: u32,
  ends: usize,
  nextStates: usize,
  last: usize,
  unknown: bool,
): void {
  for (let cycle = from; cycle < end; cycle++) {
    for (let at = ends; at < nextStates; at += 4) {
      const value = windowValue(load<usize>(at));
      put(load<usize>(at), u32(hasBit(value, cycle)) | (u32(!hasBit(value + VECTOR_BYTES, cycle)) << 1));
    }
    const kept = hasBit(KEPT, cycle);
    const bit = cycle & 7;
    settle();
    for (let at = nextStates; at < last; at += 4) {
      const sink = load<usize>(at);
      const source = load<usize>(sink, NODE_TARGET);
      const signal = load<u32>(source, NODE_GOOD);
      const to = windowValue(source) + (cycle >> 3);
      store<u8>(to, load<u8>(to) | ((signal & 1) << bit));
      store<u8>(to, load<u8>(to, VECTOR_BYTES) | (((signal >> 8) & 1) << bit), VECTOR_BYTES);
      if (kept) store<u16>(source, load<u16>(sink, NODE_GOOD), NODE_GOOD);
      else put(source, unknown ? UNKNOWN : ZERO);
    }
  }
}

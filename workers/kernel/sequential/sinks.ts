/** What a faulty value means once it arrives at an output or a flip-flop. */
import {
  CONSTANTS,
  ENTRY_BYTES,
  ENTRY_DIFFERENCE,
  ENTRY_SOURCE,
  GROUP_DIRTY,
  GROUP_END,
  GROUP_ROWS,
  KEPT,
  NODE_TARGET,
  VECTOR_BYTES,
} from '../../../src/engine/sequential/layout';
import { addTo, hasBit, inverse } from './bits';
import { BLURS, DETECTS, DISTURBS, OPEN, reporting, strobes, WITH_X } from './context';
import { differing, either } from './gates';
import { reportFailure } from './host';

/** In tracing: how far past `DETECTS` the effects of this pass go. In simulation: the group and the cycle in hand. */
let effects: usize = 0;
export let group: usize = 0;
export let cycle: u32 = 0;
export let firstCycle: u32 = 0;

// @inline
export function enterPass(offset: usize): void {
  effects = offset;
}

// @inline
export function enterCycle(groupAt: usize, cycleOfWindow: u32, windowStart: u32): void {
  group = groupAt;
  cycle = cycleOfWindow;
  firstCycle = windowStart;
}

// @inline
function strobesOf(sink: usize): usize {
  return strobes + load<u32>(sink, NODE_TARGET) * VECTOR_BYTES;
}

// @inline
function known(value: usize): v128 {
  return v128.or(v128.load(value), v128.load(inverse(value)));
}

export function traceOutput(sink: usize, faulty: usize, good: usize): void {
  for (let at: usize = 0; at < VECTOR_BYTES; at += 16) {
    const seen = v128.and(v128.load(strobesOf(sink) + at), v128.load(OPEN + at));
    const opposite = either(faulty + at, inverse(good) + at, inverse(faulty) + at, good + at);
    addTo(DETECTS + effects + at, v128.and(seen, opposite));
    if (WITH_X)
      addTo(BLURS + effects + at, v128.and(seen, v128.andnot(known(good + at), known(faulty + at))));
  }
}

/** A cycle that disturbs the state is left to the simulator, so tracing need not follow it further. */
export function traceState(faulty: usize, good: usize): void {
  for (let at: usize = 0; at < VECTOR_BYTES; at += 16) {
    const open = v128.load(OPEN + at);
    const disturbed = v128.and(differing(faulty + at, good + at), v128.and(open, v128.load(KEPT + at)));
    addTo(DISTURBS + effects + at, disturbed);
    v128.store(OPEN + at, v128.xor(open, disturbed));
  }
}

export function observeOutput(sink: usize, faulty: usize, good: usize): void {
  if (good > CONSTANTS + VECTOR_BYTES || !hasBit(strobesOf(sink), cycle)) return;
  const failing = faulty + (good - CONSTANTS);
  for (let at: usize = 0; at < VECTOR_BYTES; at += 16) {
    addTo(DETECTS + at, v128.load(failing + at));
    if (WITH_X) addTo(BLURS + at, v128.not(known(faulty + at)));
  }
  for (let at: usize = 0; reporting && at < VECTOR_BYTES; at += 8) {
    for (let lanes = load<u64>(failing + at); lanes; lanes &= lanes - 1) {
      const row = load<usize>(group + 4 * (8 * at + usize(ctz(lanes))), GROUP_ROWS);
      reportFailure(row, cycle, load<u32>(sink, NODE_TARGET));
    }
  }
}

// @inline
function capturePart(entry: usize, dirty: usize, faulty: usize, good: usize, at: usize): void {
  const ones = v128.xor(v128.load(faulty + at), v128.load(good + at));
  v128.store(entry + at, ones, ENTRY_DIFFERENCE);
  if (WITH_X) {
    const zeros = v128.xor(v128.load(faulty + at + VECTOR_BYTES), v128.load(inverse(good) + at));
    v128.store(entry + at, zeros, ENTRY_DIFFERENCE + VECTOR_BYTES);
    addTo(dirty + at, v128.or(ones, zeros));
  } else addTo(dirty + at, ones);
}

// @inline
export function captureState(sink: usize, faulty: usize, good: usize): void {
  const entry = load<usize>(group, GROUP_END);
  const dirty = group + GROUP_DIRTY;
  store<usize>(group, entry + ENTRY_BYTES, GROUP_END);
  store<usize>(entry, load<usize>(sink, NODE_TARGET), ENTRY_SOURCE);
  capturePart(entry, dirty, faulty, good, 0);
  capturePart(entry, dirty, faulty, good, 16);
}

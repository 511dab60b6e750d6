/** The good circuit's states, the one thing that must be worked out a cycle at a time. */
import { KEPT, SHAPE_XOR, SIGNAL_BYTES, VECTOR_BYTES } from '../../../src/engine/sequential/layout';
import { hasBit } from './bits';
import { scratch, windowValue } from './context';

const ZERO: u32 = 0;
const UNKNOWN: u32 = 2;

let steps: usize = 0;
/** The signals of the inputs, of the flip-flops and of the gates. */
let inputs: usize = 0;
let flipFlops: usize = 0;
let gates: usize = 0;
/** The node of each input and flip-flop. */
let sources: usize = 0;
let initial: u32 = 0;

// @inline
function put(signal: usize, value: u32): void {
  store<u16>(signal, u64(0x0003_0202_0000_0300) >> (16 * value));
}

// @inline
function operand(step: usize, index: u32): u32 {
  return load<u8>(load<usize>(step + 4 * index));
}

function reset(): void {
  for (let signal = flipFlops; signal < gates; signal += SIGNAL_BYTES) put(signal, initial);
}

/** Starts the first segment. */
export function bindSteps(
  stepsAt: usize,
  signals: usize,
  sourcesAt: usize,
  inputCount: u32,
  sourceCount: u32,
  startsUnknown: bool,
): void {
  steps = stepsAt;
  sources = sourcesAt;
  inputs = signals + 2 * SIGNAL_BYTES;
  flipFlops = inputs + inputCount * SIGNAL_BYTES;
  gates = inputs + sourceCount * SIGNAL_BYTES;
  initial = startsUnknown ? UNKNOWN : ZERO;
  put(signals, ZERO);
  put(signals + SIGNAL_BYTES, UNKNOWN);
  reset();
}

/** Runs the program once, and returns the end of the signals. */
function settle(): usize {
  let to = gates;
  let step = steps;
  for (let shape = load<u32>(step); shape; shape = load<u32>(step)) {
    const end = to + load<u32>(step, 4) * SIGNAL_BYTES;
    step += 8;
    if (shape === SHAPE_XOR) {
      // The table has two bits for each pair of operands.
      for (; to < end; to += SIGNAL_BYTES, step += 8)
        put(to, (u32(0x23a200e0) >> (8 * operand(step, 0) + 2 * operand(step, 1))) & 3);
    } else if (shape === 2) {
      for (; to < end; to += SIGNAL_BYTES, step += 8) put(to, operand(step, 0) & operand(step, 1));
    } else {
      for (; to < end; to += SIGNAL_BYTES, step += 16)
        put(to, operand(step, 0) & operand(step, 1) & operand(step, 2) & operand(step, 3));
    }
  }
  return to;
}

// @inline
function sourceValue(signal: usize): usize {
  return windowValue(load<usize>(sources + 4 * ((signal - inputs) / SIGNAL_BYTES)));
}

/** Runs cycles `from` to `end` of the window, and writes their states to the flip-flops' values: one byte of each vector. */
export function runStates(from: u32, end: u32): void {
  const bytes = gates - flipFlops;
  const history = scratch;
  memory.fill(history, 0, bytes);
  for (let cycle = from; cycle < end; cycle++) {
    for (let signal = inputs; signal < flipFlops; signal += SIGNAL_BYTES) {
      const value = sourceValue(signal);
      put(signal, u32(hasBit(value, cycle)) | (u32(!hasBit(value + VECTOR_BYTES, cycle)) << 1));
    }
    for (let at: usize = 0; at < bytes; at += 16) {
      const known = v128.and(v128.load(flipFlops + at), i8x16.splat(1));
      v128.store(history + at, v128.or(v128.load(history + at), i16x8.shl(known, cycle & 7)));
    }
    const nextStates = settle() - bytes;
    if (hasBit(KEPT, cycle)) memory.copy(flipFlops, nextStates, bytes);
    else reset();
  }
  for (let at: usize = 0; at < bytes; at += SIGNAL_BYTES) {
    const to = sourceValue(flipFlops + at) + (from >> 3);
    store<u8>(to, load<u8>(history + at));
    store<u8>(to, load<u8>(history + at, 1), VECTOR_BYTES);
  }
}

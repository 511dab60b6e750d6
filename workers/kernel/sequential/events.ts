/** The event loop that tracing and simulation share: it evaluates just the gates that a difference reaches. */
import {
  CONSTANTS,
  FAR_BITS,
  FAR_BYTES,
  FAR_WORD,
  NODE_BYTES,
  NODE_FAR_BITS,
  NODE_FAR_WORD,
  NODE_FARTHER,
  NODE_LANE,
  NODE_NEAR,
  NODE_SHAPE,
  NODE_SLOT,
  NODES,
  SHAPE_OUTPUT,
  SHAPE_STATE,
  VALUE_BYTES,
} from '../../../src/engine/sequential/layout';
import { queue, scratch, summary, summaryEnd, touched } from './context';
import { evaluate, goodOffset } from './gates';
import { inject } from './inject';
import { captureState, observeOutput, traceOutput, traceState } from './sinks';

/** The gates evaluated so far in faulty circuits: the measure of work that benchmarks use. */
export let evaluations: f64 = 0;

/** How many nodes have been given a faulty value ahead of `propagate`. */
let seeds: u32 = 0;

// @inline
function post(events: usize, words: usize, word: u32, bits: u64): void {
  store<u64>(events + (word << 3), load<u64>(events + (word << 3)) | bits);
  const at = words + ((word >> 6) << 3);
  store<u64>(at, load<u64>(at) | (u64(1) << word));
}

// @inline
function postFar(events: usize, words: usize, node: usize): void {
  post(events, words, load<u32>(node, NODE_FAR_WORD), load<u64>(node, NODE_FAR_BITS));
  let far = load<usize>(node, NODE_FARTHER);
  if (!far) return;
  do {
    post(events, words, load<u32>(far, FAR_WORD), load<u64>(far, FAR_BITS));
    far += FAR_BYTES;
  } while (load<u32>(far, FAR_WORD));
}

/** Has a gate evaluated if `wanted`, without a branch. */
// @inline
export function schedule(gate: usize, wanted: bool): void {
  const index = u32(gate - NODES) / NODE_BYTES;
  post(queue, summary, index >> 6, u64(wanted) << index);
}

/** Where the value of the next `seed` goes. */
// @inline
export function seedValue(): usize {
  return scratch + seeds * VALUE_BYTES;
}

/** Gives a node that is no sink the value at `seedValue`, and has its readers evaluated. */
// @inline
export function seed(node: usize, offset: usize): void {
  store<usize>(node, seedValue() - offset, NODE_SLOT);
  store<usize>(touched + 4 * seeds++, node);
  post(queue, summary, (u32(node - NODES) / NODE_BYTES) >> 6, load<u64>(node, NODE_NEAR));
  postFar(queue, summary, node);
}

/** Works off all events, hands each sink that differs to sinks.ts, and restores the good values. */
// @inline
export function propagate(tracing: bool, view: usize): void {
  const events = queue;
  const words = summary;
  let slot = seedValue();
  let top = touched + 4 * seeds;
  let evaluated: u32 = 0;
  for (let at = words; at < summaryEnd; at += 8) {
    for (let busy = load<u64>(at); busy; busy = load<u64>(at)) {
      store<u64>(at, busy & (busy - 1));
      const word = (u32(at - words) << 3) + u32(ctz(busy));
      const first = NODES + word * 64 * NODE_BYTES;
      let pending = load<u64>(events + (word << 3));
      store<u64>(events + (word << 3), 0);
      while (pending) {
        const gate = first + u32(ctz(pending)) * NODE_BYTES;
        pending &= pending - 1;
        evaluated++;
        const shape = load<u8>(gate, NODE_SHAPE);
        const offset = goodOffset(tracing, view, gate);
        let differs = evaluate(shape, tracing, view, gate, slot, CONSTANTS + offset);
        if (!tracing && load<u16>(gate, NODE_LANE)) differs = inject(gate, view, slot, CONSTANTS + offset);
        if (!differs) continue;
        if (shape === SHAPE_STATE) {
          if (tracing) traceState(slot, CONSTANTS + offset);
          else captureState(gate, slot, CONSTANTS + offset);
        } else if (shape === SHAPE_OUTPUT) {
          if (tracing) traceOutput(gate, slot, CONSTANTS + offset);
          else observeOutput(gate, slot, CONSTANTS + offset);
        } else {
          store<usize>(gate, slot - offset, NODE_SLOT);
          store<usize>(top, gate);
          top += 4;
          slot += VALUE_BYTES;
          pending |= load<u64>(gate, NODE_NEAR);
          postFar(events, words, gate);
        }
      }
    }
  }
  for (let at = touched; at < top; at += 4) store<usize>(load<usize>(at), CONSTANTS, NODE_SLOT);
  seeds = 0;
  evaluations += evaluated;
}

/**
 * Most of the work on a costly stem is wasted on patterns under which its effect is blocked further on, by a
 * signal that the stem cannot reach. So for a group of costly stems, one backward pass over their joint cone finds
 * for each root the patterns under which it *may* show: those with a path to a sink that no input from outside the
 * cone blocks. That bound holds for every stem inside the cone, and what it rules out need not be followed.
 */
import {
  NODE_BYTES,
  NODE_HEAD,
  NODE_INPUTS,
  NODE_NEAR,
  REGION_BYTES,
  REGION_ROOT,
  SHAPE_BITS,
  SHAPE_MASK,
  SHAPE_SINK,
  SHAPE_XOR,
  SHAPE_ZERO,
} from '../../src/model/layout';
import { changeOf } from './changes';
import {
  boundMarks,
  bounds,
  changes,
  costs,
  nodes,
  observable,
  regions,
  scratch,
  touched,
  values,
  WITH_X,
  width,
  zeros,
} from './context';
import { discardEvents, nextWord, queueBits, queueFarReaders, takeEvents } from './events';
import { hasLiveRow } from './rows';
import { narrowTo, trueOf } from './values';
import { AND_NOT, COPY, combine, OR } from './vectors';

/** A stem joins the group if it last took this many evaluations. */
const COSTLY: u32 = 48;

/** Whether a region of the range last given to `boundCone` has a bound. */
// @inline
export function isBounded(region: u32): bool {
  return load<bool>(boundMarks + region);
}

/**
 * Bounds the cone of the costly stems among regions `from` to `end`, unless it has more nodes than their cost
 * divided by `payoff`. Returns the number of nodes bounded.
 */
export function boundCone(from: u32, end: u32, payoff: u32): u32 {
  memory.fill(boundMarks + from, 0, end - from);
  let cost: u32 = 0;
  let lastWord: u32 = 0;
  for (let region = from; region < end; region++) {
    const own = load<u32>(costs + (region << 2));
    if (own < COSTLY || !hasLiveRow(region)) continue;
    const root = rootOf(region);
    cost += own;
    lastWord = root >> 6;
    queueBits(lastWord, u64(1) << root);
  }
  if (!cost) return 0;
  const top = listCone(rootOf(from) >> 6, lastWord, touched + ((cost / payoff) << 2));
  // While the pass lasts, `changes` holds the address of each cone node's bound: `zeros` until a path is found.
  for (let at = touched; at < top; at += 4) store<usize>(changes + (load<u32>(at) << 2), zeros);
  let slot = scratch;
  for (let at = top; at > touched; at -= 4) slot = passBack(load<u32>(at - 4), slot);
  return u32(top - touched) >> 2;
}

// @inline
function rootOf(region: u32): u32 {
  return load<u32>(regions + region * REGION_BYTES, REGION_ROOT);
}

/** Lists the queued nodes and all that they reach in `touched`, and returns its end; an empty list if it passes `limit`. */
function listCone(firstWord: u32, lastQueued: u32, limit: usize): usize {
  let top = touched;
  let lastWord = lastQueued;
  let word = firstWord;
  do {
    word = nextWord(word);
    for (let events = takeEvents(word); events; top += 4) {
      const node = (word << 6) + u32(ctz(events));
      store<u32>(top, node);
      events = (events & (events - 1)) | load<u64>(nodes + node * NODE_BYTES, NODE_NEAR);
      lastWord = queueFarReaders(nodes + node * NODE_BYTES, lastWord);
    }
  } while (word !== lastWord && top <= limit);
  discardEvents(word, lastWord);
  return top <= limit ? top : touched;
}

/** Passes a node's bound on to its inputs in the cone. `free` is the first unused vector of `scratch`; returns the next. */
function passBack(node: u32, free: usize): usize {
  const record = nodes + node * NODE_BYTES;
  const head = load<u32>(record, NODE_HEAD);
  const shape = i32(head & SHAPE_MASK);
  let slot = free;
  let bound = changeOf(node << 1);
  store<usize>(changes + (node << 2), 0);
  if (head >> SHAPE_BITS) {
    const region = (head >> SHAPE_BITS) - 1;
    store<bool>(boundMarks + region, true);
    if (shape === SHAPE_SINK) bound = observable + region * width;
    else if (bound === zeros) combine(COPY, bounds + region * width, zeros, 0);
    slot = scratch;
  }
  if (bound === zeros || shape >= SHAPE_ZERO) return slot;

  const inputs = record + NODE_INPUTS;
  const inputsEnd = inputs + 4 * (shape === SHAPE_SINK ? 1 : shape === SHAPE_XOR ? 2 : shape);
  for (let at = inputs; shape !== SHAPE_XOR && at < inputsEnd; at += 4) {
    const literal = load<u32>(at);
    if (changeOf(literal)) continue;
    const passes = WITH_X
      ? combine(AND_NOT, slot, bound, trueOf(values, literal ^ 1))
      : narrowTo(slot, bound, values, literal);
    if (!passes) return slot;
    bound = slot;
  }
  for (let at = inputs; at < inputsEnd; at += 4) {
    const input = load<u32>(at) >> 1;
    const soFar = changeOf(input << 1);
    if (!soFar) continue;
    const inputRegion = load<u32>(nodes + input * NODE_BYTES, NODE_HEAD) >> SHAPE_BITS;
    const kept = inputRegion ? bounds + (inputRegion - 1) * width : bound;
    if (inputRegion) combine(OR, kept, soFar, bound);
    store<usize>(changes + (input << 2), kept);
  }
  return bound === slot ? slot + width : slot;
}

/** Follows a flipped stem through its cone, event by event, until every open pattern is settled. */
import {
  FAR_BITS,
  FAR_BYTES,
  FAR_WORD,
  NODE_BYTES,
  NODE_FAR,
  NODE_HEAD,
  NODE_NEAR,
  SHAPE_BITS,
  SHAPE_SINK,
} from '../../src/model/layout';
import {
  farReaders,
  nodes,
  observable,
  open,
  queue,
  queueSummary,
  scratch,
  shifts,
  touched,
  valueBytes,
  values,
  WITH_X,
  width,
} from './context';
import { difference, evaluate } from './gates';
import { handOver } from './handover';
import { reportSink } from './host';
import { AND, AND_NOT, combine } from './vectors';

/** The gates evaluated so far: the measure of work that benchmarks use. */
export let evaluations: f64 = 0;

// @inline
function flip(to: usize, good: usize): void {
  const plane = width;
  const mask = open;
  for (let at: usize = 0; at < plane; at += 16) {
    v128.store(to + at, v128.xor(v128.load(good + at), v128.load(mask + at)));
    if (WITH_X) v128.store(to + plane + at, v128.xor(v128.load(good + plane + at), v128.load(mask + at)));
  }
}

/** Takes the next word that holds events out of the summary; there must be one, after `word`. */
// @inline
function nextWord(word: u32): u32 {
  let at = queueSummary + (usize(word >> 6) << 3);
  let bits = load<u64>(at);
  while (!bits) {
    at += 8;
    bits = load<u64>(at);
  }
  store<u64>(at, bits & (bits - 1));
  return (u32(at - queueSummary) << 3) + u32(ctz(bits));
}

/**
 * Flips `stem` under the `open` patterns. Those that show at a sink leave `open`. If the effect narrows to one
 * later root, the rest is handed over to that root in the name of `region`. With `everySink`, no pattern is
 * settled and nothing is handed over: the host hears of each sink that differs.
 */
// @inline
export function propagate(stem: u32, region: u32, everySink: bool): void {
  const base = values;
  const stride = valueBytes();
  const end = width;
  let slot = scratch;
  let top = touched;
  let node = stem;
  let word = stem >> 6;
  let lastWord = word;
  let events: u64 = 0;
  let evaluated: u32 = 0;
  flip(slot, base + node * stride);

  for (let changed = true; ; ) {
    if (changed) {
      const record = nodes + node * NODE_BYTES;
      store<usize>(shifts + (node << 2), slot - (base + node * stride));
      store<u32>(top, node);
      top += 4;
      slot += stride;
      events |= load<u64>(record, NODE_NEAR);
      const farEnd = farReaders + load<u32>(record, NODE_BYTES + NODE_FAR) * FAR_BYTES;
      for (let far = farReaders + load<u32>(record, NODE_FAR) * FAR_BYTES; far < farEnd; far += FAR_BYTES) {
        const target = load<u32>(far, FAR_WORD);
        const summary = queueSummary + ((target >> 6) << 3);
        store<u64>(queue + (target << 3), load<u64>(queue + (target << 3)) | load<u64>(far, FAR_BITS));
        store<u64>(summary, load<u64>(summary) | (u64(1) << target));
        lastWord = max(lastWord, target);
      }
    }
    if (!events) {
      if (word === lastWord) break;
      word = nextWord(word);
      events = load<u64>(queue + (word << 3));
      store<u64>(queue + (word << 3), 0);
    }
    node = (word << 6) + u32(ctz(events));
    events &= events - 1;
    evaluated++;

    const record = nodes + node * NODE_BYTES;
    const head = load<u32>(record, NODE_HEAD);
    const shape = head & ((1 << SHAPE_BITS) - 1);
    const good = base + node * stride;
    changed = evaluate(shape, true, record, base, slot, good, 0, end);
    if (!changed) continue;
    if (shape === SHAPE_SINK) {
      changed = false;
      difference(slot, slot, good);
      if (!combine(AND, slot, slot, observable + ((head >> SHAPE_BITS) - 1) * end)) continue;
      if (everySink) reportSink(node, slot);
      else if (!combine(AND_NOT, open, open, slot)) break;
    } else if (!everySink && !events && word === lastWord && head >> SHAPE_BITS) {
      if (handOver(region, (head >> SHAPE_BITS) - 1, slot, good)) break;
    }
  }

  while (word !== lastWord) {
    word = nextWord(word);
    store<u64>(queue + (word << 3), 0);
  }
  for (let at = touched; at < top; at += 4) store<usize>(shifts + (load<u32>(at) << 2), 0);
  evaluations += evaluated;
}

/** Follows a flipped stem through its cone, event by event, until every open pattern is settled. */
import { NODE_BYTES, NODE_HEAD, NODE_NEAR, SHAPE_BITS, SHAPE_MASK, SHAPE_SINK } from '../../src/model/layout';
import { changeOfGate, flips, maskChange } from './changes';
import {
  bounds,
  changes,
  nodes,
  observable,
  open,
  rootChanges,
  scratch,
  touched,
  valueBytes,
  WITH_X,
  width,
} from './context';
import { discardEvents, nextWord, queueFarReaders, takeEvents } from './events';
import { handOver } from './handover';
import { reportSink } from './host';
import { AND, COPY, combine, REMOVE_AND } from './vectors';

/**
 * Flips `stem` under `patterns`, and returns the number of gates evaluated. `open` ends as those that showed at no
 * sink. If the effect narrows to one later root, the rest is handed over to it in the name of `region`.
 * If `bounded`, a root passes on only what `bounds` says may show. With `everySink`, no pattern is settled and
 * nothing is handed over: the host hears of each sink that differs.
 */
// @inline
export function propagate(stem: u32, patterns: usize, region: u32, bounded: bool, everySink: bool): u32 {
  // A change inside a region is needed only until its root is reached, so `inner` stays in the cache.
  let inner = scratch;
  let outer = rootChanges + valueBytes();
  let top = touched;
  let node = stem;
  let word = stem >> 6;
  let lastWord = word;
  let events: u64 = 0;
  let evaluated: u32 = 0;
  // Until a sink has settled some pattern, every change lies within `open` by itself.
  let masking = bounded;
  let change = WITH_X ? rootChanges : patterns;
  combine(COPY, open, patterns, 0);
  if (WITH_X) {
    combine(COPY, change, patterns, 0);
    combine(COPY, change + width, patterns, 0);
  }

  for (;;) {
    if (change) {
      store<usize>(changes + (node << 2), change);
      store<u32>(top, node);
      top += 4;
      events |= load<u64>(nodes + node * NODE_BYTES, NODE_NEAR);
      lastWord = queueFarReaders(nodes + node * NODE_BYTES, lastWord);
    }
    if (!events) {
      if (word === lastWord) break;
      word = nextWord(word);
      events = takeEvents(word);
    }
    node = (word << 6) + u32(ctz(events));
    events &= events - 1;
    evaluated++;

    const record = nodes + node * NODE_BYTES;
    const head = load<u32>(record, NODE_HEAD);
    const reached = i32(head >> SHAPE_BITS) - 1;
    change = changeOfGate(head & SHAPE_MASK, record, node, select(inner, outer, reached < 0));
    if (!change) continue;
    if (reached < 0) {
      inner += valueBytes();
      continue;
    }

    inner = scratch;
    if ((head & SHAPE_MASK) === SHAPE_SINK) {
      const shown = WITH_X ? outer : change;
      const strobes = observable + reached * width;
      if (WITH_X) flips(shown, change);
      change = 0;
      masking = !everySink;
      if (everySink && combine(AND, outer, shown, strobes)) reportSink(node, outer);
      if (!everySink && !combine(REMOVE_AND, open, shown, strobes)) break;
      continue;
    }
    // A change that passed through unaltered may still lie in `scratch`, which the next region overwrites.
    if (masking || change !== outer)
      change = maskChange(outer, change, open, bounded ? bounds + reached * width : 0) ? outer : 0;
    if (change && !everySink && !events && word === lastWord && handOver(region, reached, change)) break;
    outer += select<usize>(valueBytes(), 0, change);
  }

  discardEvents(word, lastWord);
  for (let at = touched; at < top; at += 4) store<usize>(changes + (load<u32>(at) << 2), 0);
  return evaluated;
}

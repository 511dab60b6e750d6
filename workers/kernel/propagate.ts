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
import { AND, AND_NOT, COPY, combine } from './vectors';

/**
 * Flips `stem` under the `open` patterns, and returns the number of gates evaluated. Patterns that show at a sink
 * leave `open`. If the effect narrows to one later root, the rest is handed over to it in the name of `region`.
 * If `bounded`, a root passes on only what `bounds` says may show. With `everySink`, no pattern is settled and
 * nothing is handed over: the host hears of each sink that differs.
 */
// @inline
export function propagate(stem: u32, region: u32, bounded: bool, everySink: bool): u32 {
  // A change inside a region is needed only until its root is reached, so `inner` stays in the cache.
  let inner = scratch;
  let outer = rootChanges + valueBytes();
  let top = touched;
  let node = stem;
  let word = stem >> 6;
  let lastWord = word;
  let events: u64 = 0;
  let evaluated: u32 = 0;
  let change = rootChanges;
  combine(COPY, change, open, 0);
  if (WITH_X) combine(COPY, change + width, open, 0);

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
    change = changeOfGate(head & SHAPE_MASK, record, node, inner);
    if (!change) continue;
    if (!(head >> SHAPE_BITS)) {
      inner += valueBytes();
      continue;
    }

    const reached = (head >> SHAPE_BITS) - 1;
    const atRoot = change;
    inner = scratch;
    change = 0;
    if ((head & SHAPE_MASK) === SHAPE_SINK) {
      if (WITH_X) flips(outer, atRoot);
      if (!combine(AND, outer, WITH_X ? outer : atRoot, observable + reached * width)) continue;
      if (everySink) reportSink(node, outer);
      else if (!combine(AND_NOT, open, open, outer)) break;
    } else if (
      maskChange(outer, atRoot, open) &&
      (!bounded || maskChange(outer, outer, bounds + reached * width))
    ) {
      if (!everySink && !events && word === lastWord && handOver(region, reached, outer)) break;
      change = outer;
      outer += valueBytes();
    }
  }

  discardEvents(word, lastWord);
  for (let at = touched; at < top; at += 4) store<usize>(changes + (load<u32>(at) << 2), 0);
  return evaluated;
}

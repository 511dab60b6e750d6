/** The observability of the regions' roots. */
import {
  NODE_BYTES,
  NODE_HEAD,
  REGION_BYTES,
  REGION_ROOT,
  SHAPE_BITS,
  SHAPE_SINK,
  STEM_HIDDEN,
  STEM_LOCKED,
  STEM_TRACED,
  STEM_WANTED,
} from '../../src/model/layout';
import { nodes, observable, open, regions, states, used, valueBytes, values, width } from './context';
import { known } from './gates';
import { tracedInFull } from './handover';
import { propagate } from './propagate';
import { findWanted } from './rows';
import { AND_NOT, COPY, combine, OR } from './vectors';

/** Traces regions `from` to `end`. Returns the first that is not done: another thread may hold one for a moment. */
export function traceStems(from: u32, end: u32): u32 {
  for (let region = from; region < end; region++) {
    const root = load<u32>(regions + region * REGION_BYTES, REGION_ROOT);
    const value = values + root * valueBytes();
    const seen = observable + region * width;
    const state = states + (region << 2);
    if ((load<u32>(nodes + root * NODE_BYTES, NODE_HEAD) & ((1 << SHAPE_BITS) - 1)) === SHAPE_SINK) {
      // The host has put the strobes here.
      store<i32>(state, STEM_TRACED);
      continue;
    }

    let wanted = used;
    if (!tracedInFull(region)) {
      const was = atomic.load<i32>(state);
      if (was === STEM_LOCKED || atomic.cmpxchg<i32>(state, was, STEM_HIDDEN) !== was) return region;
      const forRows = findWanted(region);
      if (was !== STEM_WANTED && !forRows) continue;
      if (was === STEM_WANTED && forRows) combine(OR, open, open, seen);
      wanted = forRows ? open : seen;
    }
    // A fault on a line that is X cannot change a known output.
    if (!known(seen, wanted, value)) continue;
    traceStem(root, region, seen);
    store<i32>(state, combine(AND_NOT, seen, seen, open) ? STEM_TRACED : STEM_HIDDEN);
  }
  return end;
}

function traceStem(root: u32, region: u32, patterns: usize): void {
  combine(COPY, open, patterns, 0);
  propagate(root, region, false);
}

/** Flips node `stem` under the `open` patterns, and reports every sink that it shows at. */
export function traceToSinks(stem: u32): void {
  if (known(open, open, values + stem * valueBytes())) propagate(stem, 0, true);
}

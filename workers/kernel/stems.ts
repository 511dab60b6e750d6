/** The observability of the regions' roots. */
import {
  NODE_BYTES,
  NODE_HEAD,
  REGION_BYTES,
  REGION_ROOT,
  SHAPE_MASK,
  SHAPE_SINK,
  STEM_HIDDEN,
  STEM_IDLE,
  STEM_LOCKED,
  STEM_TRACED,
  STEM_WANTED,
} from '../../src/model/layout';
import { boundCone, isBounded } from './bounds';
import {
  bounds,
  costs,
  links,
  nodes,
  observable,
  open,
  piece,
  regions,
  states,
  used,
  valueBytes,
  values,
  width,
} from './context';
import { tracedInFull } from './handover';
import { propagate } from './propagate';
import { findWanted } from './rows';
import { known } from './values';
import { AND, AND_NOT, COPY, combine, OR } from './vectors';

/** The gates evaluated or bounded so far: the measure of work that benchmarks use. */
export let evaluations: f64 = 0;

// @inline
function isSink(node: u32): bool {
  return (load<u32>(nodes + node * NODE_BYTES, NODE_HEAD) & SHAPE_MASK) === SHAPE_SINK;
}

/** Forgets the last block's stems. A sink is observable under every pattern, unless the host then masks some. */
export function resetStems(regionCount: u32): void {
  for (let region: u32 = 0; region < regionCount; region++) {
    const sink = isSink(load<u32>(regions + region * REGION_BYTES, REGION_ROOT));
    store<u32>(links + (region << 2), 0);
    store<i32>(states + (region << 2), sink ? STEM_TRACED : STEM_IDLE);
    if (sink) combine(COPY, observable + region * width, used, 0);
  }
}

/**
 * Traces regions `from` to `end`; see `boundCone` for `payoff`. Returns the first that is not done, since
 * another thread may hold one for a moment.
 */
export function traceStems(from: u32, end: u32, payoff: u32): u32 {
  evaluations += boundCone(from, end, payoff);
  for (let region = from; region < end; region++) {
    const root = load<u32>(regions + region * REGION_BYTES, REGION_ROOT);
    const seen = observable + region * width;
    const state = states + (region << 2);
    if (isSink(root)) continue;

    let wanted = used;
    if (!tracedInFull(region)) {
      const was = atomic.load<i32>(state);
      if (was === STEM_LOCKED || atomic.cmpxchg<i32>(state, was, STEM_HIDDEN) !== was) return region;
      const forRows = findWanted(region);
      if (was !== STEM_WANTED && !forRows) {
        if (load<u32>(costs + (region << 2))) store<u32>(costs + (region << 2), 0);
        continue;
      }
      if (was === STEM_WANTED && forRows) combine(OR, open, open, seen);
      wanted = forRows ? open : seen;
    }
    // A fault on a line that is X cannot change a known output.
    if (known(seen, wanted, values + root * valueBytes()) && traceStem(root, region, seen))
      store<i32>(state, STEM_TRACED);
  }
  return end;
}

/** Narrows `patterns` to those under which flipping a root shows at a sink. Tells whether any is left. */
function traceStem(root: u32, region: u32, patterns: usize): bool {
  const bounded = isBounded(region);
  if (bounded && !combine(AND, patterns, patterns, bounds + region * width)) return false;
  const evaluated = propagate(root, patterns, region, bounded, false);
  evaluations += evaluated;
  if (!bounded) store<u32>(costs + (region << 2), evaluated);
  return combine(AND_NOT, patterns, patterns, open);
}

/** Flips node `stem` under the `open` patterns, and reports every sink that it shows at. */
export function traceToSinks(stem: u32): void {
  if (known(piece, open, values + stem * valueBytes())) evaluations += propagate(stem, piece, 0, false, true);
}

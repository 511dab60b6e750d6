/**
 * When a stem's effect has narrowed to one later root, the stem is observable wherever the effect got there and
 * that root is. So the stem only notes a link, and `resolveLinks` settles it at the end. No stem waits for
 * another, which lets any number of threads trace one block without a barrier between levels.
 */
import {
  REGION_BYTES,
  REGION_ROW,
  STEM_HIDDEN,
  STEM_IDLE,
  STEM_LOCKED,
  STEM_TRACED,
  STEM_WANTED,
} from '../../src/model/layout';
import { flips } from './changes';
import { carried, dropAfter, links, observable, regions, states, width } from './context';
import { ADD_AND, COPY, combine, OR } from './vectors';

/** Whether a region's root is traced under every pattern anyway. */
// @inline
export function tracedInFull(region: u32): bool {
  const record = regions + region * REGION_BYTES;
  return !dropAfter && load<u32>(record, REGION_ROW) !== load<u32>(record, REGION_BYTES + REGION_ROW);
}

/** Links `region` to `target`, whose root has `change`. Fails if a thread is already past `target`. */
export function handOver(region: u32, target: u32, change: usize): bool {
  const patterns = carried + region * width;
  if (!flips(patterns, change)) return true;
  if (!tracedInFull(target)) {
    const state = states + (target << 2);
    const was = atomic.load<i32>(state);
    if (was !== STEM_IDLE && was !== STEM_WANTED) return false;
    if (atomic.cmpxchg<i32>(state, was, STEM_LOCKED) !== was) return false;
    const wanted = observable + target * width;
    if (was === STEM_IDLE) combine(COPY, wanted, patterns, 0);
    else combine(OR, wanted, wanted, patterns);
    atomic.store<i32>(state, STEM_WANTED);
  }
  store<u32>(links + (region << 2), target + 1);
  return true;
}

/** Completes the observability of every linked stem, last to first. */
export function resolveLinks(regionCount: u32): void {
  for (let region = regionCount; region--; ) {
    const link = load<u32>(links + (region << 2));
    if (!link || load<i32>(states + ((link - 1) << 2)) !== STEM_TRACED) continue;
    const seen = combine(
      ADD_AND,
      observable + region * width,
      carried + region * width,
      observable + (link - 1) * width,
    );
    store<i32>(states + (region << 2), seen ? STEM_TRACED : STEM_HIDDEN);
  }
}

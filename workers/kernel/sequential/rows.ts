/** A row's side data. */
import {
  FATE_DROPPED,
  ROW_BYTES,
  ROW_COUNT,
  ROW_FATE,
  ROW_FIRST,
  VECTOR_BYTES,
} from '../../../src/engine/sequential/layout';
import { dropAfter, hits, rows, wakes } from './context';

// @inline
export function hitsOf(row: usize): usize {
  return hits + ((row - rows) / ROW_BYTES) * VECTOR_BYTES;
}

// @inline
export function wakesOf(row: usize): usize {
  return wakes + ((row - rows) / ROW_BYTES) * VECTOR_BYTES;
}

// @inline
export function isDropped(row: usize): bool {
  return load<u8>(row, ROW_FATE) === FATE_DROPPED;
}

/** Counts detections, the earliest of which is in `cycle`. They must come in order of time. */
// @inline
export function credit(row: usize, detections: u32, cycle: u32): void {
  const count = load<u32>(row, ROW_COUNT);
  if (!count) store<u32>(row, cycle, ROW_FIRST);
  store<u32>(row, count + detections, ROW_COUNT);
  if (dropAfter && count + detections >= dropAfter) store<u8>(row, FATE_DROPPED, ROW_FATE);
}

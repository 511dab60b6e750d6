/** Where the kernel finds things in its thread's memory. See src/engine/sequential/desk.ts for their sizes. */
import {
  CONSTANTS,
  NODE_BYTES,
  NODE_SLOT,
  NODES,
  ROW_BYTES,
  STINT,
  VALUE_BYTES,
  VECTOR_BYTES,
  WORKSPACE,
} from '../../../src/engine/sequential/layout';

/** The build sets this: 1 where no X can arise, so that "is 0" need not be read. */
// @ts-expect-error: given by the compiler's --use option
export const WITH_X: bool = PLANES === 2;

/** In tracing: the cycles still followed, and the cycles in which the faults of a region change its root. */
export const OPEN = WORKSPACE;
export const WANTED = OPEN + VECTOR_BYTES;
/** Three vectors for each of the two ways in which a root can be wrong. Simulation uses the first three. */
export const DETECTS = WANTED + 2 * VECTOR_BYTES;
export const BLURS = DETECTS + VECTOR_BYTES;
export const DISTURBS = BLURS + VECTOR_BYTES;
export const EFFECT_BYTES = 3 * VECTOR_BYTES;
/** In simulation: the lanes whose faults are injected in this cycle, and those to wake in each of the stint. */
export const ACTIVE = DETECTS + 2 * EFFECT_BYTES;
export const WAKING = ACTIVE + VECTOR_BYTES;
/** 128 SIMD registers, each with one bit set. */
export const ONE_HOT = WAKING + STINT * VECTOR_BYTES;

export let nodesEnd: usize = 0;
/** For each node, its good value over the window. */
export let values: usize = 0;
/** For each output, the cycles in which the tester looks at it. */
export let strobes: usize = 0;
/** Faulty values, handed out in order so that they stay in the cache, and the nodes that have one. */
export let scratch: usize = 0;
export let touched: usize = 0;
/** The event queue: a bit for each node, and above it a bit for each word of those. */
export let queue: usize = 0;
export let summary: usize = 0;
export let summaryEnd: usize = 0;

export function bindCircuit(
  nodeCount: u32,
  valuesAt: usize,
  strobesAt: usize,
  scratchAt: usize,
  touchedAt: usize,
  queueAt: usize,
  summaryAt: usize,
  summaryWords: u32,
): void {
  nodesEnd = NODES + nodeCount * NODE_BYTES;
  values = valuesAt;
  strobes = strobesAt;
  scratch = scratchAt;
  touched = touchedAt;
  queue = queueAt;
  summary = summaryAt;
  summaryEnd = summaryAt + 8 * summaryWords;
  for (let node: usize = NODES; node < nodesEnd; node += NODE_BYTES) store<usize>(node, CONSTANTS, NODE_SLOT);
  memory.fill(CONSTANTS, 0, NODES - CONSTANTS);
  memory.fill(CONSTANTS + VECTOR_BYTES, 0xff, VECTOR_BYTES);
  for (let bit = 0; bit < 128; bit++) store<u8>(ONE_HOT + 16 * bit + (bit >> 3), u32(1) << (bit & 7));
}

export let rows: usize = 0;
export let rowsEnd: usize = 0;
/** For each row, the window's cycles that detect it, and those in which it must be simulated even from the good state. */
export let hits: usize = 0;
export let wakes: usize = 0;
/** Room for the groups, twice over: they are re-formed from one half into the other. */
export let halves: usize = 0;
export let halfBytes: usize = 0;
export let groupBytes: usize = 0;
/** A row is dropped after this many detections; 0 keeps every row. */
export let dropAfter: u32 = 0;
/** Whether the host hears of each failure at each output. */
export let reporting = false;
/** Whether the rows are slow to leave their values, rather than stuck at them. */
export let transition = false;

export function bindRows(
  rowsAt: usize,
  rowBytes: usize,
  hitsAt: usize,
  wakesAt: usize,
  groupsAt: usize,
  groupCount: u32,
  bytesOfGroup: usize,
  dropAfterCount: u32,
  reportFailures: bool,
  slow: bool,
): void {
  rows = rowsAt;
  rowsEnd = rowsAt + rowBytes;
  hits = hitsAt;
  wakes = wakesAt;
  halves = groupsAt;
  halfBytes = groupCount * bytesOfGroup;
  groupBytes = bytesOfGroup;
  dropAfter = dropAfterCount;
  reporting = reportFailures;
  transition = slow;
  memory.fill(hits, 0, (rowBytes / ROW_BYTES) * VECTOR_BYTES);
}

/** The address of a node's good value over the window. */
// @inline
export function windowValue(node: usize): usize {
  return values + (node - NODES) * (VALUE_BYTES / NODE_BYTES);
}

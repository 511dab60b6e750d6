/**
 * Traces a window from the good states. A fault can make its region's root wrong in two ways, each followed to the
 * sinks in a pass of its own: pass 0 inverts a known value and turns X into 0, pass 1 turns a known value into X and
 * X into 1.
 */
import {
  FATE_BLIND,
  FATE_DROPPED,
  NODE_SHAPE,
  ROW_BYTES,
  ROW_DISTURBED,
  ROW_FATE,
  ROW_GATE,
  ROW_POSSIBLE,
  ROW_ROOT,
  SHAPE_OUTPUT,
  SHAPE_STATE,
  USED,
  VECTOR_BYTES,
} from '../../../src/engine/sequential/layout';
import { addTo, clear, inverse, isEmpty } from './bits';
import {
  BLURS,
  DETECTS,
  DISTURBS,
  EFFECT_BYTES,
  OPEN,
  reporting,
  rowsEnd,
  WANTED,
  WITH_X,
  windowValue,
} from './context';
import { evaluations, propagate, seed, seedValue } from './events';
import { differing, goodOffset, windowView } from './gates';
import { isDirty } from './groups';
import { faultyRoot, traceRegion } from './reach';
import { credit, hitsOf, isDropped, wakesOf } from './rows';
import { enterPass, traceOutput, traceState } from './sinks';

/** The host gets control back after about this many evaluations. */
const SLICE = 200_000;

/** Notes the cycles in which a row needs each pass. They are kept in its wakes and its hits until `settle`. */
function wantPasses(row: usize, root: usize): void {
  const faulty = faultyRoot(row, root);
  const good = windowValue(root);
  const first = wakesOf(row);
  const second = hitsOf(row);
  for (let at: usize = 0; at < VECTOR_BYTES; at += 16) {
    const wrong = v128.and(differing(faulty + at, good + at), v128.load(USED + at));
    const asPassZero = v128.bitselect(
      v128.load(faulty + at),
      v128.load(inverse(faulty) + at),
      v128.load(inverse(good) + at),
    );
    v128.store(first + at, v128.and(wrong, asPassZero));
    v128.store(second + at, v128.andnot(wrong, asPassZero));
    addTo(WANTED + at, v128.and(wrong, asPassZero));
    addTo(WANTED + VECTOR_BYTES + at, v128.andnot(wrong, asPassZero));
  }
}

function runPass(root: usize, pass: u32): void {
  const wanted = WANTED + pass * VECTOR_BYTES;
  if (isEmpty(wanted)) return;
  const good = windowValue(root);
  const faulty = seedValue();
  for (let at: usize = 0; at < VECTOR_BYTES; at += 16) {
    const zero = v128.load(inverse(good) + at);
    const unknown = v128.not(v128.or(zero, v128.load(good + at)));
    v128.store(OPEN + at, v128.load(wanted + at));
    v128.store(faulty + at, pass ? unknown : zero);
    v128.store(inverse(faulty) + at, pass ? i32x4.splat(0) : v128.not(zero));
  }
  enterPass(pass * EFFECT_BYTES);
  const shape = load<u8>(root, NODE_SHAPE);
  if (shape === SHAPE_OUTPUT) traceOutput(root, faulty, good);
  else if (shape === SHAPE_STATE) traceState(faulty, good);
  else {
    seed(root, goodOffset(true, windowView(), root));
    propagate(true, windowView());
  }
}

/**
 * The split. While a row's state is the good one, tracing is exact and its detections count. From the first cycle
 * that disturbs the state, tracing only says when the fault has any effect, and the simulator takes over.
 */
function settle(row: usize, firstCycle: u32): void {
  const wakes = wakesOf(row);
  const hits = hitsOf(row);
  let exact: u64 = reporting || isDirty(row) ? 0 : -1;
  for (let at: usize = 0; at < VECTOR_BYTES; at += 8) {
    const first = load<u64>(wakes + at);
    const second = load<u64>(hits + at);
    const disturbs = (first & load<u64>(at, DISTURBS)) | (second & load<u64>(at, DISTURBS + EFFECT_BYTES));
    const blurs = (first & load<u64>(at, BLURS)) | (second & load<u64>(at, BLURS + EFFECT_BYTES));
    const detects = first & load<u64>(at, DETECTS);
    const before = exact & ~disturbs & (disturbs - 1);
    const cycle = firstCycle + 8 * u32(at);
    store<u64>(hits + at, detects & before);
    store<u64>(wakes + at, (disturbs | blurs | detects) & ~before);
    if (detects & before) credit(row, u32(popcnt(detects & before)), cycle + u32(ctz(detects)));
    if (blurs & before) store<u8>(row, 1, ROW_POSSIBLE);
    if (!disturbs) continue;
    exact = 0;
    if (load<i32>(row, ROW_DISTURBED) < 0) store<u32>(row, cycle + u32(ctz(disturbs)), ROW_DISTURBED);
    if (load<u8>(row, ROW_FATE) === FATE_BLIND) store<u8>(row, FATE_DROPPED, ROW_FATE);
  }
}

/** Traces the live rows from `row` on, over the window that starts at `firstCycle`. Returns where it stopped. */
export function traceRows(row: usize, firstCycle: u32): usize {
  const limit = evaluations + SLICE;
  while (row < rowsEnd && evaluations < limit) {
    if (isDropped(row)) {
      row += ROW_BYTES;
      continue;
    }
    const root = load<usize>(row, ROW_ROOT);
    traceRegion(root, load<usize>(row, ROW_GATE));
    clear(WANTED, 2 * VECTOR_BYTES);
    clear(DETECTS, 2 * EFFECT_BYTES);
    let end = row;
    for (; end < rowsEnd && load<usize>(end, ROW_ROOT) === root; end += ROW_BYTES)
      if (!isDropped(end)) wantPasses(end, root);
    for (let pass: u32 = 0; pass <= u32(WITH_X); pass++) runPass(root, pass);
    for (; row < end; row += ROW_BYTES) if (!isDropped(row)) settle(row, firstCycle);
  }
  return row;
}

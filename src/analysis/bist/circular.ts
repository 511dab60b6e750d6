/**
 * The circular self-test path: one ring of cells makes the patterns and takes the responses. Once a fault has shown,
 * the chip gets other patterns than the good circuit, so each such fault is simulated through every clock.
 */
import { shared } from '../../common/arrays.ts';
import { inputError, requestError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import type { Crew, Seat } from '../../engine/threads/crew.ts';
import { defineTask } from '../../engine/threads/task.ts';
import { equivalenceClasses } from '../../faults/collapse.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Design } from '../../model/design.ts';
import { lineFault, type Model, makesUnknown } from '../../model/model.ts';
import { X } from '../../netlist/logic.ts';
import { observationNames } from '../../netlist/netlist.ts';
import {
  type BitMatrix,
  createMatrix,
  fillColumn,
  getTrit,
  setTrit,
  wordsFor,
} from '../../patterns/bit-matrix.ts';
import { type StateRequest, stateOf } from '../../patterns/register.ts';
import { storedSource } from '../../patterns/source.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { type Path, Ring } from './ring.ts';
import type { Signatures } from './signatures.ts';

export interface CircularOptions {
  clocks: number;
  seed?: StateRequest;
  /** The signature is the last so many cells; by default all. */
  signatureCells?: number;
}

export interface CircularPlan {
  path: Path;
  clocks: number;
  width: number;
}

/** The good circuit's run. */
export interface GoodRun {
  stimulus: Stimulus;
  signature: Uint32Array;
  /** If the path comes back to an earlier state: the clocks until it first had that, and those of a round. */
  cycle?: { start: number; length: number };
}

/** Enough to spread the cost of reading a node, few enough for the values to stay in the cache. */
const LANES = 256;

/** What one thread needs to follow a batch of faults: two bits a lane for each node. */
export const ringBytes = ({ nodeCount }: Model): number => (nodeCount * LANES) / 4;

/** The cells are the inputs, the flip-flops and the outputs, less those that generated patterns would hold or ignore. */
export function planCircular(
  { model: { sources, sinks, inputCount } }: Design,
  { source, ignored }: Stimulus,
  faults: FaultSet,
  { clocks, seed, signatureCells }: CircularOptions,
): CircularPlan {
  if (faults.model !== 'stuck-at' || faults.conditional?.some(Boolean)) {
    const detail =
      'A circular path is simulated for stuck-at faults on pins. Use the list "pins" or "collapsed".';
    throw requestError('conflicting-options', detail);
  }
  const held = (source.kind !== 'stored' && source.held) || [];
  const isHeld = new Set(held.map(({ column }) => column));
  const isIgnored = new Set(ignored);
  const outputs = sinks.length - (sources.length - inputCount);
  const cells = [
    ...Array.from(sources, (_, column) => [column, column < inputCount ? -1 : outputs + column - inputCount]),
    ...Array.from({ length: outputs }, (_, point) => [-1, point]),
  ]
    .map(([column, point]) => [isHeld.has(column) ? -1 : column, isIgnored.has(point) ? -1 : point])
    .filter(([column, point]) => column >= 0 || point >= 0);
  const width = signatureCells ?? cells.length;
  if (width < 1 || width > cells.length)
    throw requestError(
      'bad-register',
      `A path of ${plural(cells.length, 'cell')} gives no signature of ${width}.`,
    );
  const digits = stateOf(seed, cells.length).toString(2).padStart(cells.length, '0');
  const path = {
    columns: Int32Array.from(cells, ([column]) => column),
    points: Int32Array.from(cells, ([, point]) => point),
    seed: Uint8Array.from(digits, Number).reverse(),
    held,
  };
  return { path, clocks, width };
}

/** The limbs of the signature's cells that have `value` in a lane. */
function readCells(ring: Ring, { path, width }: CircularPlan, lane: number, value: number): Uint32Array {
  const limbs = new Uint32Array(wordsFor(width));
  for (let at = 0; at < width; at++)
    if (ring.cell(path.seed.length - width + at, lane) === value) limbs[at >> 5] |= 1 << at;
  return limbs;
}

export function runGood(
  { netlist, model }: Design,
  given: Stimulus,
  plan: CircularPlan,
  crew: Crew,
): GoodRun {
  const { path, clocks } = plan;
  const ring = new Ring(model, path, new Int32Array(0));
  const states = createMatrix(path.seed.length, clocks + 1);
  const patterns = createMatrix(model.sources.length, clocks);
  for (const { column, value } of path.held) fillColumn(patterns, column, value);
  for (let clock = 0; clock <= clocks; clock++) {
    crew.checkpoint();
    if (clock > 0) ring.clock();
    for (let cell = 0; cell < path.columns.length; cell++) {
      const value = ring.cell(cell, 0);
      if (value === X) {
        const detail = `The good circuit gives X at ${observationNames(netlist)[path.points[cell]]} under pattern ${clock - 1}, which would fill the path. Ignore that point, or hold inputs so that it is known.`;
        throw inputError('unknown-response', detail);
      }
      setTrit(states, cell, clock, value);
      if (clock < clocks && path.columns[cell] >= 0) setTrit(patterns, path.columns[cell], clock, value);
    }
  }
  const stimulus = { ...given, source: storedSource(patterns) };
  return { stimulus, signature: readCells(ring, plan, 0, 1), cycle: cycleOf(states) };
}

/** A state decides the next, so if any has come twice then so has the last. */
function cycleOf(states: BitMatrix): GoodRun['cycle'] {
  const areEqual = (a: number, b: number): boolean => {
    let cell = 0;
    while (cell < states.columns && getTrit(states, cell, a) === getTrit(states, cell, b)) cell++;
    return cell === states.columns;
  };
  const last = states.count - 1;
  let length = 1;
  while (length <= last && !areEqual(last, last - length)) length++;
  if (length > last) return undefined;
  let start = 0;
  while (!areEqual(start, start + length)) start++;
  return { start, length };
}

interface Work {
  model: Model;
  plan: CircularPlan;
  /** As `2 * line + value`. */
  faults: Int32Array;
  /** For each of them, the limbs of the cells that end as 1, and as X. */
  ones: Uint32Array;
  unknown: Uint32Array;
  claimed: Int32Array;
}

const runFaulty = defineTask(
  import.meta.url,
  'runFaulty',
  ({ model, plan, faults, ones, unknown, claimed }: Work, seat: Seat) => {
    const limbs = wordsFor(plan.width);
    for (
      let first = Atomics.add(claimed, 0, LANES);
      first < faults.length;
      first = Atomics.add(claimed, 0, LANES)
    ) {
      const batch = faults.subarray(first, first + LANES);
      const ring = new Ring(model, plan.path, batch);
      for (let clock = 0; clock < plan.clocks; clock++) {
        seat.checkpoint();
        ring.clock();
      }
      for (let lane = 0; lane < batch.length; lane++) {
        ones.set(readCells(ring, plan, lane, 1), (first + lane) * limbs);
        unknown.set(readCells(ring, plan, lane, X), (first + lane) * limbs);
      }
      seat.progress(first / faults.length);
    }
  },
);

/** `firstFailing` is the first of the good circuit's patterns to detect each fault. */
export function circularSignatures(
  { netlist, model }: Design,
  { codes }: FaultSet,
  plan: CircularPlan,
  { signature: good, firstFailing }: { signature: Uint32Array; firstFailing: Int32Array },
  crew: Crew,
): Signatures {
  // A fault that never shows leaves the path as it is, unless it can let an X in.
  const mayBlur = makesUnknown(model) || plan.path.held.some(({ value }) => value === X);
  const classOf = equivalenceClasses(netlist);
  const lanes = new Map<number, number>();
  const laneOf = codes.map((code, fault) => {
    if (firstFailing[fault] < 0 && !mayBlur) return -1;
    const line = lineFault(model, classOf[code]);
    if (!lanes.has(line)) lanes.set(line, lanes.size);
    return lanes.get(line) as number;
  });
  const limbs = good.length;
  const [ones, blurred] = [0, 1].map(() => shared(Uint32Array, lanes.size * limbs));
  const work = {
    model,
    plan,
    faults: Int32Array.from(lanes.keys()),
    ones,
    unknown: blurred,
    claimed: shared(Int32Array, 1),
  };
  crew.together(runFaulty, work, Math.ceil(lanes.size / LANES));

  const errors = new Uint32Array(codes.length * limbs);
  const unknown = mayBlur ? errors.slice() : undefined;
  laneOf.forEach((lane, fault) => {
    for (let limb = 0; lane >= 0 && limb < limbs; limb++) {
      errors[fault * limbs + limb] = (ones[lane * limbs + limb] ^ good[limb]) & ~blurred[lane * limbs + limb];
      if (unknown) unknown[fault * limbs + limb] = blurred[lane * limbs + limb];
    }
  });
  return { width: plan.width, analysers: 1, good, errors, firstFailing, unknown };
}

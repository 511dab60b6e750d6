/** A small subset of any scan patterns that detects what they all do, in the order of the steepest curve. */
import { limitError, requestError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import { Crew } from '../../engine/threads/crew.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { countsAsDetected } from '../../faults/status.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { type Grading, grade } from '../grading/grade.ts';
import type { GradeResult } from '../grading/summary.ts';
import { Grader } from './grader.ts';
import { pickStimulus } from './pick.ts';
import { steepestOrder } from './reorder.ts';
import { smallSubset, smallSubsetOfPairs } from './subset.ts';

export interface CompactOptions {
  /** Each fault keeps this many detections, or all that it has. */
  nDetect?: number;
  order?: 'steepest' | 'original';
  /** Only reorders. */
  keepAll?: boolean;
  /** The statuses that an earlier job gave the faults. What it detected needs no pattern. */
  earlier?: Uint8Array;
  memoryBytes?: number;
}

/** The `result` of a compact job, but for `patternSet`. */
export interface CompactResult extends GradeResult {
  /** The number of patterns given, and for each new pattern its number among them. */
  compaction: { given: number; kept: number[] };
  timing: GradeResult['timing'] & { compactMs: number };
}

export interface Compaction extends Grading {
  result: CompactResult;
  stimulus: Stimulus;
}

/** The result lists every pattern that is kept. */
const MOST_REORDERED = 2 ** 20;

export function compact(
  design: Design,
  given: Stimulus,
  faults: FaultSet,
  options: CompactOptions = {},
  crew = new Crew(),
): Compaction {
  const { nDetect, keepAll, earlier, memoryBytes } = options;
  const order = orderFor(given, faults, options);
  const started = performance.now();
  const grader = new Grader(design.model, faults, crew, memoryBytes);
  const skip = new Uint8Array(grader.sizes.length).fill(1);
  grader.classOf.forEach((index, fault) => {
    if (!earlier || !countsAsDetected(earlier[fault])) skip[index] = 0;
  });

  const { count } = given.source;
  const subsetOf = isPaired(given, faults) ? smallSubsetOfPairs : smallSubset;
  let kept = keepAll
    ? new Int32Array(count).map((_, pattern) => pattern)
    : subsetOf(grader, given, skip, nDetect ?? 1, crew.stage(0, 0.9));
  if (order === 'steepest') kept = steepestOrder(grader, given, kept, skip);
  // A set cannot be empty, and the faults of the scan chains need one to be shifted.
  if (kept.length === 0) kept = Int32Array.of(0);

  const stimulus = pickStimulus(given, kept);
  const compactMs = performance.now() - started;
  const { result, ...grading } = grade(
    design,
    stimulus,
    faults,
    { nDetect, earlier, memoryBytes },
    crew.stage(0.9, 1),
  );
  const compaction = { given: count, kept: Array.from(kept) };
  return { ...grading, stimulus, result: { ...result, compaction, timing: { ...result.timing, compactMs } } };
}

/** The order that the options mean for these patterns. Throws if they cannot be met. */
export function orderFor(
  given: Stimulus,
  faults: FaultSet,
  options: CompactOptions,
): 'steepest' | 'original' {
  const paired = isPaired(given, faults);
  const { keepAll, order = paired && !keepAll ? 'original' : 'steepest' } = options;
  if (paired && order === 'steepest') {
    const detail =
      'Each of these patterns launches the transitions of the next, so they cannot be reordered. Keep the original order, or use "launchOnCapture".';
    throw requestError('conflicting-options', detail);
  }
  if (keepAll && order === 'original')
    throw requestError(
      'conflicting-options',
      'Keeping all patterns in their original order changes nothing. Leave out one of the two.',
    );
  if (keepAll && given.source.count > MOST_REORDERED) {
    const detail = `Up to ${plural(MOST_REORDERED, 'pattern')} can be reordered. Leave out "keepAll", to drop those that add nothing.`;
    throw limitError('too-many-patterns', detail);
  }
  return order;
}

function isPaired({ launch }: Stimulus, { model }: FaultSet): boolean {
  return model === 'transition' && !launch;
}

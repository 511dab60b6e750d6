/**
 * Extends a stuck-at test into a transition test by pairs of its own patterns. Afterwards a transition is detected
 * exactly when some pattern detects the site held at its old value, and some pattern gives the site that value.
 */

import { lowestBit } from '../../common/arrays.ts';
import { requestError } from '../../common/errors.ts';
import { Probe } from '../../engine/probe.ts';
import { simulate } from '../../engine/simulate.ts';
import { Crew } from '../../engine/threads/crew.ts';
import { type FaultSet, pickFaults } from '../../faults/fault-set.ts';
import { STATUS } from '../../faults/status.ts';
import type { Design } from '../../model/design.ts';
import type { Model } from '../../model/model.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { pickStimulus } from '../compaction/pick.ts';
import type { Coverage } from '../grading/coverage.ts';
import { type Grading, grade } from '../grading/grade.ts';
import type { StatusOptions } from '../grading/statuses.ts';
import type { GradeResult } from '../grading/summary.ts';
import { choosePairs, oldValue, WINDOW } from './pairs.ts';

type ExtendOptions = Pick<StatusOptions, 'earlier' | 'memoryBytes'>;

/** The `result` of an extend job, but for `patternSet`. */
export interface ExtendResult extends GradeResult {
  /** The number of patterns given, their own coverage, and for each added pattern its number among them. */
  extension: { given: number; before: Coverage; added: number[] };
  timing: GradeResult['timing'] & { extendMs: number };
}

/** A fault that is still missed, and a pair of the given patterns that would detect it. */
interface Target {
  fault: number;
  setup: number;
  capture: number;
}

export function extend(
  design: Design,
  given: Stimulus,
  faults: FaultSet,
  options: ExtendOptions = {},
  crew = new Crew(),
): Grading & { result: ExtendResult; stimulus: Stimulus } {
  checkExtensible(given);
  const started = performance.now();
  const { count } = given.source;
  const first = grade(design, given, faults, options, crew.stage(0, 0.2));
  // As defects, sites are just held at their values: no launch is asked for, and a clock is like any other line.
  const held: FaultSet = { ...faults, model: 'defect' };
  let targets = targetsOf(design.model, given, held, first.status, options, crew.stage(0.2, 0.4));

  const added: number[] = [];
  for (const total = targets.length; targets.length > 0; ) {
    const window = windowOf(added.at(-1) ?? count - 1, targets, count);
    const open = pickFaults(
      held,
      targets.map(({ fault }) => fault),
    );
    const progress = 0.8 - (0.4 * targets.length) / total;
    const { sequence, missed } = choosePairs(
      design.model,
      pickStimulus(given, window),
      open,
      options,
      crew.stage(progress, progress),
    );
    for (const pattern of sequence) added.push(window[pattern]);
    targets = targets.filter((_, index) => missed(index));
  }

  const stimulus = pickStimulus(
    given,
    new Int32Array(count + added.length).map((_, at) => (at < count ? at : added[at - count])),
  );
  const extendMs = performance.now() - started;
  const { result, ...grading } = grade(design, stimulus, faults, options, crew.stage(0.8, 1));
  const { total, detected, coverage } = first.result.faults;
  const extension = { given: count, before: { total, detected, coverage }, added };
  return { ...grading, stimulus, result: { ...result, extension, timing: { ...result.timing, extendMs } } };
}

export function checkExtensible({ launch }: Stimulus): void {
  if (!launch) return;
  const detail =
    'These patterns launch their own transitions, so pairs of them add nothing. Give a stuck-at test.';
  throw requestError('conflicting-options', detail);
}

/** The faults that pairs can add, those that random patterns find last coming first. */
function targetsOf(
  model: Model,
  given: Stimulus,
  held: FaultSet,
  status: Uint8Array,
  { memoryBytes }: ExtendOptions,
  crew: Crew,
): Target[] {
  const skip = status.map((own) => Number(own !== STATUS.undetected));
  const { firstPattern } = simulate(model, given, held, { dropAfter: 1, skip, memoryBytes }, crew);
  const targets = Array.from(firstPattern, (capture, fault) => ({ fault, setup: -1, capture })).filter(
    ({ capture }) => capture >= 0,
  );
  const probe = new Probe(model, given);
  try {
    let unset = targets;
    for (let first = 0; first < given.source.count && unset.length > 0; first += probe.blockPatterns) {
      crew.checkpoint();
      probe.load(first);
      for (const target of unset) {
        const holds = probe.isTrue(oldValue(model, held.codes[target.fault]));
        const word = holds.findIndex(Boolean);
        if (word >= 0) target.setup = first + 32 * word + lowestBit(holds[word]);
      }
      unset = unset.filter(({ setup }) => setup < 0);
    }
  } finally {
    probe.close();
  }
  return targets.filter(({ setup }) => setup >= 0).sort((a, b) => b.capture - a.capture);
}

/** The patterns to pair next: the last one so far, then those that the targets need, then any others. */
function windowOf(last: number, targets: Target[], count: number): Int32Array {
  const window = new Set([last]);
  for (const { setup, capture } of targets) {
    if (window.size + 2 > WINDOW) break;
    window.add(setup).add(capture);
  }
  for (let pattern = 0; pattern < count && window.size < WINDOW; pattern++) window.add(pattern);
  return Int32Array.from(window);
}

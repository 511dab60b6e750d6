import type { Outcome } from '../../engine/outcome.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { countsAsDetected } from '../../faults/status.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { simulateFaults } from './simulate.ts';
import type { StatusOptions } from './statuses.ts';
import { type GradeResult, summarise } from './summary.ts';

export interface Grading {
  result: GradeResult;
  /** For each fault, its index in `STATUSES`. */
  status: Uint8Array;
  outcome: Outcome;
}

/** Simulates and summarises. Faults that an earlier job detected are not simulated again. */
export function grade(
  design: Design,
  stimulus: Stimulus,
  faults: FaultSet,
  options: StatusOptions = {},
  crew?: Crew,
): Grading {
  const skip = options.earlier?.map((status) => Number(countsAsDetected(status)));
  const outcome = simulateFaults(design, stimulus, faults, { ...options, skip }, crew);
  return { ...summarise(design, stimulus, faults, outcome, options), outcome };
}

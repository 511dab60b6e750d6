/** What a view is given to read, on a thread of the pool. */
import { type Detail, type GradeOptions, keeps } from '../../analysis/grading/options.ts';
import { FaultlineError } from '../../common/errors.ts';
import type { Outcome } from '../../engine/outcome.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';

/** A job that has succeeded. While a thread keeps it open, it is the same object. */
export interface GradedJob {
  request: Pick<GradeOptions, 'detail' | 'mode' | 'initialState' | 'segmentLength'> & { after?: string };
  design: Design;
  stimulus: Stimulus;
  faults: FaultSet;
  status: Uint8Array;
  outcome: Pick<Outcome, 'firstPattern' | 'detections' | 'table'>;
  /** The path of its full-response dictionary, if it kept one. */
  responses?: string;
}

export interface JobContext {
  job: GradedJob;
  /** The job that it is compared with. */
  other?: GradedJob;
  crew: Crew;
}

export interface NetlistContext {
  design: Design;
  stimulus?: Stimulus;
  crew: Crew;
}

/** Throws a conflict unless the job kept `wanted`, which `what` needs. */
export function requireDetail({ request }: GradedJob, wanted: Detail, what: string): void {
  const { detail = 'coverage' } = request;
  if (keeps(detail, wanted)) return;
  const text = `A job with detail "${detail}" keeps no ${what}. Run it again with detail "${wanted}".`;
  throw new FaultlineError({ kind: 'conflict', code: 'not-kept', detail: text });
}

/** A memory of one value for each subject, so that a download's chunks share what the first has worked out. */
export function lastValue<Value>(): (subject: object, key: unknown, make: () => Value) => Value {
  const known = new WeakMap<object, { key: unknown; value: Value }>();
  return (subject, key, make) => {
    let entry = known.get(subject);
    if (!entry || entry.key !== key) {
      entry = { key, value: make() };
      known.set(subject, entry);
    }
    return entry.value;
  };
}

import { FaultlineError } from '../../common/errors.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import type { GradedJob } from './context.ts';

/** A graded job of any kind, with what its kind may have kept besides. */
export interface AnalysedJob extends GradedJob {
  request: GradedJob['request'] & { kind?: string; threshold?: number };
  result: object;
  /** An artifact that holds plain data, decoded once. It throws a conflict if the job keeps none of that name. */
  kept<Value>(name: string): Value;
}

export interface AnalysisContext {
  job: AnalysedJob;
  crew: Crew;
}

/** Throws a conflict unless the job is of the kind that a view reads. */
export function requireKind({ request: { kind = 'simulate' } }: AnalysedJob, wanted: string): void {
  if (kind === wanted) return;
  const detail = `A job of the kind "${kind}" does not keep this. Run one of the kind "${wanted}".`;
  throw new FaultlineError({ kind: 'conflict', code: 'not-kept', detail });
}

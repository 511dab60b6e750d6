/** The `responses` artifact: the full-response dictionary, which a simulate job builds after grading. */
import { joinResponses, writeResponses } from '../../analysis/dictionary/store.ts';
import { type GradeOptions, keeps } from '../../analysis/grading/options.ts';
import type { Crew } from '../../engine/threads/crew.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { Artifacts, JobContext, PatternRange } from './kind.ts';

/** Roughly the share of such a job that grading takes. */
const GRADING = 0.15;

/** The crew for grading, with room left in its progress for the responses. */
export function gradingCrew({ detail }: GradeOptions, { crew }: JobContext): Crew {
  return keeps(detail, 'responses') ? crew.stage(0, GRADING) : crew;
}

/** The artifact of a job or of one shard; none at a lesser detail. */
export function responsesOf(
  request: GradeOptions,
  { design, stimulus, faults }: { design: Design; stimulus: Stimulus; faults: FaultSet },
  { inputs, crew, scratchFile }: JobContext,
  range?: PatternRange,
): Artifacts {
  if (!keeps(request.detail, 'responses')) return {};
  const options = { range, maxBytes: inputs.limits.maxResultBytes };
  const stage = crew.stage(GRADING, 1, request.threads);
  return {
    responses: writeResponses(
      { design, stimulus, faults, request },
      scratchFile('responses'),
      options,
      stage,
    ),
  };
}

/** The artifact of a job from those of its shards. */
export function joinedResponses(shards: Artifacts[], { scratchFile }: JobContext): Artifacts {
  const parts = shards.flatMap(({ responses }) => (typeof responses === 'string' ? responses : []));
  return parts.length > 0 ? { responses: joinResponses(parts, scratchFile('responses')) } : {};
}

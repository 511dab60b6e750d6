import { estimateBytes } from '../../analysis/grading/estimate.ts';
import { type Grading, grade } from '../../analysis/grading/grade.ts';
import { type Detail, dropAfter, keeps } from '../../analysis/grading/options.ts';
import { mergeOutcomes, SHARD_ALIGNMENT, simulateFaults } from '../../analysis/grading/simulate.ts';
import type { StatusOptions } from '../../analysis/grading/statuses.ts';
import { summarise } from '../../analysis/grading/summary.ts';
import { requestError } from '../../common/errors.ts';
import type { Outcome } from '../../engine/outcome.ts';
import { checkSequence } from '../../engine/sequential/simulate.ts';
import { countsAsDetected } from '../../faults/status.ts';
import type { Design } from '../../model/design.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { decodeBundle, encodeBundle } from '../../store/bundle.ts';
import { contentOf, type Inputs } from '../thread/inputs.ts';
import { stimulusNeeds } from '../thread/references.ts';
import { type ChosenFaults, faultNeeds, faultsOf } from './fault-choice.ts';
import { gradeArtifacts } from './grades.ts';
import type { Artifacts, JobContext, JobKind, Product } from './kind.ts';
import { gradingCrew, joinedResponses, responsesOf } from './responses.ts';
import type { SimulateRequest } from './simulate.schema.ts';
import { stimulusOf } from './stimulus.ts';

/** Roughly how much longer than plain grading each detail takes. It only sorts jobs into small and large. */
const DETAIL_WORK: Record<Detail, number> = { coverage: 1, counts: 1, table: 2, responses: 20 };

/** Likewise, sequential mode takes as long as plain grading for every so many faults. */
const SEQUENTIAL_FAULTS = 100;

/** What a shard's outcome takes in a merge: a first pattern and a count. */
const SHARD_BYTES_FOR_A_FAULT = 8;

interface Subject extends ChosenFaults {
  design: Design;
  stimulus: Stimulus;
}

export const simulate: JobKind<SimulateRequest> = {
  needs: (request) => [...stimulusNeeds(request), ...faultNeeds(request)],

  check(asked, inputs) {
    const { mode = 'scan', detail = 'coverage' } = asked;
    if (mode === 'scan' && (asked.initialState ?? asked.segmentLength) !== undefined)
      throw requestError('conflicting-options', '"initialState" and "segmentLength" need mode "sequential".');
    const { design, stimulus, faults } = subjectOf(asked, inputs);
    if (mode === 'sequential') checkSequence(design, stimulus, faults);
    const request = { ...asked, faultModel: faults.model, faultList: faults.list, mode, detail };
    const patterns = stimulus.source.count;
    const { length } = faults.codes;
    const { memory, result } = estimateBytes(design, faults, patterns, request);
    const effort = DETAIL_WORK[detail] * (mode === 'sequential' ? 1 + length / SEQUENTIAL_FAULTS : 1);
    const work = design.netlist.cellNames.length * patterns * effort;
    // A cycle depends on those before it, so a sequential job stays whole.
    const shards =
      mode === 'scan' ? { alignment: SHARD_ALIGNMENT, bytes: SHARD_BYTES_FOR_A_FAULT * length } : undefined;
    return { request, estimate: { patterns, work, memoryBytes: memory, resultBytes: result, shards } };
  },

  run(request, context) {
    const subject = subjectOf(request, context.inputs);
    const { design, stimulus, faults } = subject;
    const options = optionsOf(request, subject, context);
    const grading = grade(design, stimulus, faults, options, gradingCrew(request, context));
    return productOf(subject, grading, responsesOf(request, subject, context), context);
  },

  sharding: {
    /** The carry counts each fault's detections in this shard and the chain of those that it was carried from. */
    run(request, { range, carry }, context) {
      const subject = subjectOf(request, context.inputs);
      const { design, stimulus, faults, earlier } = subject;
      const options = optionsOf(request, subject, context);
      const enough = dropAfter(options);
      const found = carry
        ? decodeBundle<{ found: Uint16Array }>(carry).found
        : new Uint16Array(faults.codes.length);
      const skip = Uint8Array.from(found, (count, fault) =>
        Number(
          (enough > 0 && count >= enough) || (earlier !== undefined && countsAsDetected(earlier[fault])),
        ),
      );
      const { table, ...outcome } = simulateFaults(
        design,
        stimulus,
        faults,
        { ...options, range, skip },
        gradingCrew(request, context),
      );
      const { firstPattern, detections } = outcome;
      const total = (count: number, fault: number): number =>
        count + (detections?.[fault] ?? Number(firstPattern[fault] >= 0));
      return {
        outcome: encodeBundle(outcome),
        ...(enough > 0 && { carry: encodeBundle({ found: found.map(total) }) }),
        ...(typeof table === 'string' && { table }),
        ...responsesOf(request, subject, context, range),
      };
    },

    merge(request, shards, context) {
      const subject = subjectOf(request, context.inputs);
      const options = optionsOf(request, subject, context);
      const outcomes = shards.map(({ outcome, table }) => ({
        ...decodeBundle<Outcome>(contentOf(outcome)),
        table: table as string | undefined,
      }));
      const outcome = mergeOutcomes(outcomes, options);
      return productOf(
        subject,
        { ...summarise(subject.design, subject.stimulus, subject.faults, outcome, options), outcome },
        joinedResponses(shards, context),
        context,
      );
    },
  },
};

function subjectOf(request: SimulateRequest, inputs: Inputs): Subject {
  const stimulus = stimulusOf(request, inputs);
  return {
    design: inputs.upload('netlist', request.netlist),
    stimulus,
    ...faultsOf(request, stimulus, inputs),
  };
}

function optionsOf(
  request: SimulateRequest,
  { earlier }: Subject,
  { inputs, scratchFile }: JobContext,
): StatusOptions {
  const tablePath = keeps(request.detail, 'table') ? scratchFile('table') : undefined;
  return { ...request, earlier, tablePath, memoryBytes: inputs.limits.maxMemoryBytes };
}

function productOf(
  { design, faults, warnings }: Subject,
  { result, status, outcome }: Grading,
  responses: Artifacts,
  { inputs }: JobContext,
): Product {
  const timing = { ...result.timing, compileMs: result.timing.compileMs + inputs.readMs };
  return {
    result: { ...result, warnings: [...result.warnings, ...warnings], timing },
    artifacts: { ...gradeArtifacts(design.netlist, faults, status, outcome), ...responses },
  };
}

import { compact as compactPatterns, orderFor } from '../../analysis/compaction/compact.ts';
import { estimateBytes } from '../../analysis/grading/estimate.ts';
import type { Inputs } from '../thread/inputs.ts';
import { stimulusNeeds } from '../thread/references.ts';
import type { CompactRequest } from './compact.schema.ts';
import { faultNeeds, faultsOf } from './fault-choice.ts';
import type { JobKind } from './kind.ts';
import { patternBytes, productWithPatterns } from './made-patterns.ts';
import { stimulusOf } from './stimulus.ts';

/** Choosing takes about as long as grading this many more patterns. It only sorts jobs into small and large. */
const WORK_IN_PATTERNS = 50_000;
/** Few subsets have more patterns than this for each detection that is asked for. */
const LIKELY_PATTERNS = 2000;
/** An entry of a fault's list of detectors, while the lists are built and covered. */
const BYTES_FOR_A_DETECTOR = 24;
/** A pattern's place in an order, while that is worked out. */
const BYTES_FOR_A_PLACE = 32;

export const compact: JobKind<CompactRequest> = {
  needs: (request) => [...stimulusNeeds(request), ...faultNeeds(request)],

  check(asked, inputs) {
    const {
      design,
      given,
      chosen: { faults },
    } = subjectOf(asked, inputs);
    const { nDetect = 1, keepAll } = asked;
    const patterns = given.source.count;
    const kept = keepAll ? patterns : Math.min(patterns, LIKELY_PATTERNS * nDetect);
    const setBytes = patternBytes(design, kept) + BYTES_FOR_A_PLACE * kept;
    const { memory, result } = estimateBytes(design, faults, patterns);
    return {
      request: {
        ...asked,
        faultModel: faults.model,
        faultList: faults.list,
        order: orderFor(given, faults, asked),
      },
      estimate: {
        patterns,
        work: design.netlist.cellNames.length * (WORK_IN_PATTERNS + patterns),
        memoryBytes:
          memory + BYTES_FOR_A_DETECTOR * faults.codes.length * Math.min(nDetect, patterns) + setBytes,
        resultBytes: result + setBytes,
      },
    };
  },

  run(request, context) {
    const { design, given, chosen } = subjectOf(request, context.inputs);
    const options = {
      ...request,
      earlier: chosen.earlier,
      memoryBytes: context.inputs.limits.maxMemoryBytes,
    };
    return productWithPatterns(
      design,
      chosen,
      compactPatterns(design, given, chosen.faults, options, context.crew),
      context,
    );
  },
};

function subjectOf(request: CompactRequest, inputs: Inputs) {
  const given = stimulusOf(request, inputs);
  return {
    design: inputs.upload('netlist', request.netlist),
    given,
    chosen: faultsOf(request, given, inputs),
  };
}

import { checkExtensible, extend as extendPatterns } from '../../analysis/extension/extend.ts';
import { WINDOW } from '../../analysis/extension/pairs.ts';
import { estimateBytes } from '../../analysis/grading/estimate.ts';
import type { Inputs } from '../thread/inputs.ts';
import { stimulusNeeds } from '../thread/references.ts';
import type { ExtendRequest } from './extend.schema.ts';
import { faultNeeds, faultsOf } from './fault-choice.ts';
import type { JobKind } from './kind.ts';
import { patternBytes, productWithPatterns } from './made-patterns.ts';
import { stimulusOf } from './stimulus.ts';

/** Pairing takes about as long as grading this many more patterns. It only sorts jobs into small and large. */
const WORK_IN_PATTERNS = 50_000;
/** A test seldom grows to more than this many times its length. */
const LIKELY_GROWTH = 4;
/** A fault's bits over a window: its row, and its places in two sets for each pattern. */
const BYTES_FOR_A_FAULT = (3 * WINDOW) / 8;

export const extend: JobKind<ExtendRequest> = {
  needs: (request) => [...stimulusNeeds(request), ...faultNeeds(request)],

  check(asked, inputs) {
    const { design, given, chosen } = subjectOf(asked, inputs);
    checkExtensible(given);
    const { list, codes } = chosen.faults;
    const patterns = given.source.count;
    const setBytes = patternBytes(design, Math.min(LIKELY_GROWTH * patterns, patterns + 2 * codes.length));
    const { memory, result } = estimateBytes(design, chosen.faults, patterns);
    return {
      request: { ...asked, faultModel: 'transition', faultList: list },
      estimate: {
        patterns,
        work: design.netlist.cellNames.length * (WORK_IN_PATTERNS + 3 * patterns),
        memoryBytes: memory + BYTES_FOR_A_FAULT * codes.length + setBytes,
        resultBytes: result + setBytes,
      },
    };
  },

  run(request, context) {
    const { design, given, chosen } = subjectOf(request, context.inputs);
    const options = { earlier: chosen.earlier, memoryBytes: context.inputs.limits.maxMemoryBytes };
    return productWithPatterns(
      design,
      chosen,
      extendPatterns(design, given, chosen.faults, options, context.crew),
      context,
    );
  },
};

function subjectOf(request: ExtendRequest, inputs: Inputs) {
  const given = stimulusOf(request, inputs);
  const chosen = faultsOf({ ...request, faultModel: 'transition' }, given, inputs);
  return { design: inputs.upload('netlist', request.netlist), given, chosen };
}

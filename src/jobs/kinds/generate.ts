import { defaultsFor, generate as generateTests, refuseUnfit } from '../../analysis/generation/generate.ts';
import { estimateBytes } from '../../analysis/grading/estimate.ts';
import { requestError } from '../../common/errors.ts';
import { Pinout } from '../../patterns/pinout.ts';
import { placeColumns } from '../../patterns/placement.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import type { Inputs } from '../thread/inputs.ts';
import { stimulusNeeds } from '../thread/references.ts';
import { faultNeeds, faultsOf } from './fault-choice.ts';
import type { GenerateRequest } from './generate.schema.ts';
import type { JobKind } from './kind.ts';
import { patternBytes, productWithPatterns } from './made-patterns.ts';
import { stimulusOf } from './stimulus.ts';

/** Generation takes about as long as grading this many patterns. It only sorts jobs into small and large. */
const WORK_IN_PATTERNS = 100_000;
/** Few generated sets are longer. */
const LIKELY_PATTERNS = 1000;
/** What one thread's searches keep. */
const BYTES_FOR_A_NODE = 250;

export const generate: JobKind<GenerateRequest> = {
  needs: (request) => [...stimulusNeeds(request), ...faultNeeds(request)],

  check(asked, inputs) {
    if (asked.onlyNew && !asked.patterns)
      throw requestError(
        'conflicting-options',
        '"onlyNew" leaves out the given patterns, but there are none. Add "patterns".',
      );
    const {
      design,
      given,
      chosen: { faults },
    } = subjectOf(asked, inputs);
    refuseUnfit(faults, given);
    const patterns = given?.source.count ?? 0;
    const setBytes = patternBytes(design, LIKELY_PATTERNS + (asked.onlyNew ? 0 : patterns));
    const { memory, result } = estimateBytes(design, faults, patterns);
    const request = { ...defaultsFor(design), ...asked, faultList: faults.list };
    const estimate = {
      patterns: Math.max(patterns, request.randomPatterns),
      work: design.netlist.cellNames.length * (WORK_IN_PATTERNS + patterns + request.randomPatterns),
      memoryBytes: memory + BYTES_FOR_A_NODE * design.model.nodeCount + setBytes / 4,
      resultBytes: result + setBytes,
    };
    return { request, estimate };
  },

  async run(request, context) {
    const { design, chosen, ...subject } = subjectOf(request, context.inputs);
    const options = {
      ...request,
      ...subject,
      earlier: chosen.earlier,
      memoryBytes: context.inputs.limits.maxMemoryBytes,
    };
    return productWithPatterns(
      design,
      chosen,
      await generateTests(design, chosen.faults, options, context.crew),
      context,
    );
  },
};

function subjectOf(request: GenerateRequest, inputs: Inputs) {
  const design = inputs.upload('netlist', request.netlist);
  const pinout = new Pinout(design.netlist, false);
  const hold = Object.entries(request.hold ?? {}).map(([name, value]) => [name, String(value)]);
  return {
    design,
    held: pinout.held(Object.fromEntries(hold)),
    ignored: pinout.ignored(request.ignoreOutputs ?? []),
    given: givenPatterns(request, pinout, inputs),
    chosen: faultsOf(request, {}, inputs),
  };
}

/** `hold` binds the new patterns. A file keeps its own values for the columns that it has. */
function givenPatterns(request: GenerateRequest, pinout: Pinout, inputs: Inputs): Stimulus | undefined {
  const { patterns, hold } = request;
  if (typeof patterns !== 'string' || !hold) return patterns ? stimulusOf(request, inputs) : undefined;
  const { values } = inputs.about(patterns, () =>
    placeColumns(pinout, inputs.upload('patterns', patterns), []),
  );
  const lacking = Object.entries(hold).filter(([name]) => !values.has(pinout.columnsByName.find(name) ?? -1));
  return stimulusOf({ ...request, hold: Object.fromEntries(lacking) }, inputs);
}

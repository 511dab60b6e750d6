/** What the kinds have in common that grade a scan test and then look inside the circuit. */
import { estimateBytes } from '../../analysis/grading/estimate.ts';
import type { Grading } from '../../analysis/grading/grade.ts';
import type { StatusOptions } from '../../analysis/grading/statuses.ts';
import { requestError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { Design } from '../../model/design.ts';
import { modelBytes } from '../../model/model.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { encodeBundle } from '../../store/bundle.ts';
import type { Estimate } from '../../store/records.ts';
import type { Inputs } from '../thread/inputs.ts';
import { type Reference, stimulusNeeds } from '../thread/references.ts';
import { type ChosenFaults, type FaultRequest, faultNeeds, faultsOf } from './fault-choice.ts';
import { gradeArtifacts } from './grades.ts';
import type { Product } from './kind.ts';
import { type StimulusRequest, stimulusOf } from './stimulus.ts';

type ScanRequest = StimulusRequest & FaultRequest & { kind: string };

export interface ScanTest extends ChosenFaults {
  design: Design;
  stimulus: Stimulus;
  options: StatusOptions;
}

/** A rough bound on what an analysis holds and stores for each fault. */
const BYTES_FOR_A_FAULT = 40;
/** A second model with its expansion, or side data for each line. */
const FURTHER_MODELS = 4;

export const scanTestNeeds = (request: ScanRequest): Reference[] => [
  ...stimulusNeeds(request),
  ...faultNeeds(request),
];

export function scanTestOf(request: ScanRequest, inputs: Inputs): ScanTest {
  if (request.mode === 'sequential') {
    const detail = `A job of the kind ${quote(request.kind)} follows an effect within one frame, and not through the state. Use mode "scan".`;
    throw requestError('unsupported', detail);
  }
  const stimulus = stimulusOf(request, inputs);
  const chosen = faultsOf(request, stimulus, inputs);
  const options = { earlier: chosen.earlier, memoryBytes: inputs.limits.maxMemoryBytes };
  return { design: inputs.upload('netlist', request.netlist), stimulus, ...chosen, options };
}

/** For a job that takes about as long as grading its patterns `runs` times, and `morePatterns` besides. */
export function estimateOf({ design, stimulus, faults }: ScanTest, runs: number, morePatterns = 0): Estimate {
  const patterns = stimulus.source.count;
  const { memory, result } = estimateBytes(design, faults, patterns);
  const own = BYTES_FOR_A_FAULT * faults.codes.length;
  return {
    patterns,
    work: design.netlist.cellNames.length * (patterns * runs + morePatterns),
    memoryBytes: memory + own + FURTHER_MODELS * modelBytes(design.model),
    resultBytes: result + own,
  };
}

/** The request with the faults that it turned out to mean. */
export function withFaults<Request>(request: Request, { faults }: ScanTest): Request {
  return { ...request, faultModel: faults.model, faultList: faults.list };
}

/** A grading's result and artifacts, with the `fields` that a kind adds, and what it keeps under each name. */
export function productOf(
  { design, faults, warnings }: ScanTest,
  { result, status, outcome }: Grading,
  inputs: Inputs,
  fields: object,
  kept: Record<string, object> = {},
): Product {
  const timing = { ...result.timing, compileMs: result.timing.compileMs + inputs.readMs };
  const bundles = Object.entries(kept).map(([name, value]) => [name, encodeBundle(value)]);
  return {
    result: { ...result, ...fields, warnings: [...result.warnings, ...warnings], timing },
    artifacts: { ...gradeArtifacts(design.netlist, faults, status, outcome), ...Object.fromEntries(bundles) },
  };
}

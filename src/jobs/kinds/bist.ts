import { checkPoints } from '../../analysis/bist/points.ts';
import { compareMethods } from '../../analysis/bist/search.ts';
import { planSelfTest, runSelfTest, selfTestBytes } from '../../analysis/bist/self-test.ts';
import { grade } from '../../analysis/grading/grade.ts';
import { requestError } from '../../common/errors.ts';
import { encodeBundle } from '../../store/bundle.ts';
import type { Inputs } from '../thread/inputs.ts';
import { stimulusNeeds } from '../thread/references.ts';
import type { BistRequest } from './bist.schema.ts';
import { faultNeeds, faultsOf } from './fault-choice.ts';
import { gradeArtifacts } from './grades.ts';
import type { JobKind } from './kind.ts';
import { simulate } from './simulate.ts';
import { stimulusOf } from './stimulus.ts';

/** Roughly how much longer than plain grading a pass over all wrong bits takes. */
const SWEEP_WORK = 50;
/** The share of the progress that the plain grading gets. */
const GRADING = 0.1;

export const bist: JobKind<BistRequest> = {
  needs: (request) => [...stimulusNeeds(request), ...faultNeeds(request)],

  check(asked, inputs) {
    const { search, detail = search ? 'table' : 'coverage' } = asked;
    if (search && (detail !== 'table' || asked.mode === 'sequential'))
      throw requestError('conflicting-options', 'A search needs mode "scan" and detail "table".');
    const graded = simulate.check({ ...asked, kind: 'simulate', detail }, inputs);
    const { simulation } = subjectOf(asked, inputs);
    const { patterns, work, memoryBytes, resultBytes } = graded.estimate;
    if (search) checkPoints(search, patterns);
    const plan = planSelfTest(simulation, asked);
    const { memory, result } = selfTestBytes(simulation, plan);
    return {
      request: { ...asked, ...graded.request, kind: 'bist', detail, misr: plan.register },
      estimate: {
        patterns,
        work: work * SWEEP_WORK * (plan.groups ? 1 : 2),
        memoryBytes: memoryBytes + memory,
        resultBytes: resultBytes + result,
      },
    };
  },

  run(request, { inputs, crew, scratchFile }) {
    const { simulation, warnings } = subjectOf(request, inputs);
    const { design, stimulus, faults } = simulation;
    const tablePath = request.detail === 'table' ? scratchFile('table') : undefined;
    const options = { ...request, tablePath, memoryBytes: inputs.limits.maxMemoryBytes };
    const { result, status, outcome } = grade(design, stimulus, faults, options, crew.stage(0, GRADING));
    const started = performance.now();
    const test = runSelfTest(
      simulation,
      planSelfTest(simulation, request),
      crew.stage(GRADING, 1, request.threads),
    );
    const search = request.search && compareMethods(outcome, request.search, () => crew.checkpoint());
    const compileMs = result.timing.compileMs + inputs.readMs;
    return {
      result: {
        ...result,
        signatures: test.result,
        ...(search && { search }),
        warnings: [...result.warnings, ...warnings, ...test.warnings],
        timing: { ...result.timing, compileMs, selfTestMs: performance.now() - started },
      },
      artifacts: {
        ...gradeArtifacts(design.netlist, faults, status, outcome),
        signatures: encodeBundle(test.signatures),
      },
    };
  },
};

function subjectOf(request: BistRequest, inputs: Inputs) {
  const stimulus = stimulusOf(request, inputs);
  const { faults, warnings } = faultsOf(request, stimulus, inputs);
  return {
    simulation: { design: inputs.upload('netlist', request.netlist), stimulus, faults, request },
    warnings,
  };
}

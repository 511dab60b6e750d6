import { circularSignatures, planCircular, ringBytes, runGood } from '../../analysis/bist/circular.ts';
import { hexOf } from '../../analysis/bist/misr.ts';
import { totalsOf } from '../../analysis/bist/signatures.ts';
import { estimateBytes } from '../../analysis/grading/estimate.ts';
import { grade } from '../../analysis/grading/grade.ts';
import { plural } from '../../common/wording.ts';
import { wordsFor } from '../../patterns/bit-matrix.ts';
import { encodeBundle } from '../../store/bundle.ts';
import type { Inputs } from '../thread/inputs.ts';
import { stimulusNeeds } from '../thread/references.ts';
import type { CircularRequest } from './circular.schema.ts';
import { faultNeeds, faultsOf } from './fault-choice.ts';
import type { JobKind } from './kind.ts';
import { patternBytes, productWithPatterns } from './made-patterns.ts';
import { stimulusOf } from './stimulus.ts';

/** Following so many faults takes about as long as plain grading. It only sorts jobs into small and large. */
const FAULTS_IN_WORK = 50;

export const circular: JobKind<CircularRequest> = {
  needs: (request) => [...stimulusNeeds(request), ...faultNeeds(request)],

  check(asked, inputs) {
    const { design, chosen, plan } = subjectOf(asked, inputs);
    const { faults } = chosen;
    const { clocks } = asked;
    const { memory, result } = estimateBytes(design, faults, clocks);
    // Each fault has its wrong cells and its unknown ones.
    const signatureBytes = 8 * wordsFor(plan.width) * faults.codes.length;
    const setBytes = patternBytes(design, clocks);
    return {
      request: { ...asked, faultList: faults.list, signatureCells: plan.width },
      estimate: {
        patterns: clocks,
        work: design.netlist.cellNames.length * clocks * (1 + faults.codes.length / FAULTS_IN_WORK),
        memoryBytes: memory + ringBytes(design.model) + 3 * signatureBytes + setBytes / 2,
        resultBytes: result + signatureBytes + setBytes,
      },
    };
  },

  run(request, context) {
    const { inputs, crew } = context;
    const { design, given, chosen, plan } = subjectOf(request, inputs);
    const started = performance.now();
    const { stimulus, signature, cycle } = runGood(design, given, plan, crew);
    const options = { threads: request.threads, memoryBytes: inputs.limits.maxMemoryBytes };
    const grading = grade(design, stimulus, chosen.faults, options, crew.stage(0, 0));
    const good = { signature, firstFailing: grading.outcome.firstPattern };
    const signatures = circularSignatures(
      design,
      chosen.faults,
      plan,
      good,
      crew.stage(0, 1, request.threads),
    );
    const { timing, warnings } = grading.result;
    const loop = cycle
      ? [
          `From pattern ${cycle.start} on, the path repeats every ${plural(cycle.length, 'clock')}. Try another seed.`,
        ]
      : [];
    const result = {
      ...grading.result,
      signatures: totalsOf(signatures),
      path: {
        cells: plan.path.seed.length,
        signature: hexOf(signature, plan.width),
        ...(cycle && { cycle }),
      },
      warnings: [...warnings, ...loop],
      timing: { ...timing, selfTestMs: performance.now() - started - timing.compileMs - timing.simulateMs },
    };
    const product = productWithPatterns(design, chosen, { ...grading, result, stimulus }, context);
    return { ...product, artifacts: { ...product.artifacts, signatures: encodeBundle(signatures) } };
  },
};

function subjectOf(request: CircularRequest, inputs: Inputs) {
  const design = inputs.upload('netlist', request.netlist);
  // The path holds and ignores just what generated patterns would.
  const given = stimulusOf({ ...request, patterns: { random: { count: 1 } } }, inputs);
  const chosen = faultsOf(request, given, inputs);
  return { design, given, chosen, plan: planCircular(design, given, chosen.faults, request) };
}

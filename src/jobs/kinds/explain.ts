import { grade } from '../../analysis/grading/grade.ts';
import { summariseReasons } from '../../analysis/testability/explanation.ts';
import { shortestPrefixes } from '../../analysis/testability/prefix.ts';
import { explainFaults } from '../../analysis/testability/reasons.ts';
import type { ExplainRequest } from './explain.schema.ts';
import type { JobKind } from './kind.ts';
import { estimateOf, productOf, scanTestNeeds, scanTestOf, withFaults } from './scan-test.ts';

/** Following every effect to its end takes about as long as this many gradings. */
const RUNS = 10;

export const explain: JobKind<ExplainRequest> = {
  needs: scanTestNeeds,

  check(request, inputs) {
    const test = scanTestOf(request, inputs);
    return { request: withFaults(request, test), estimate: estimateOf(test, RUNS) };
  },

  run(request, { inputs, crew }) {
    const test = scanTestOf(request, inputs);
    const grading = grade(test.design, test.stimulus, test.faults, test.options, crew.stage(0, 1 / RUNS));
    const graded = { ...test, status: grading.status };
    const reasons = explainFaults(graded, crew.stage(1 / RUNS, 1));
    const prefixes = shortestPrefixes(graded, grading.outcome.firstPattern, request.targets);
    return productOf(test, grading, inputs, { ...summariseReasons(test, reasons), prefixes }, { reasons });
  },
};

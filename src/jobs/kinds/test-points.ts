import { grade } from '../../analysis/grading/grade.ts';
import { describeAdvice } from '../../analysis/test-points/advice.ts';
import { advise } from '../../analysis/test-points/adviser.ts';
import type { JobKind } from './kind.ts';
import { estimateOf, productOf, scanTestNeeds, scanTestOf, withFaults } from './scan-test.ts';
import type { TestPointsRequest } from './test-points.schema.ts';

const DEFAULTS = { maxPoints: 10, candidates: 64 };

/** A candidate's trial takes about as long as grading this many patterns. */
const PATTERNS_FOR_A_TRIAL = 8192;
const GRADING_SHARE = 0.05;

export const testPoints: JobKind<TestPointsRequest> = {
  needs: scanTestNeeds,

  check(asked, inputs) {
    const test = scanTestOf(asked, inputs);
    const request = withFaults({ ...DEFAULTS, ...asked }, test);
    const trials = request.only === 'observe' ? 1 : request.maxPoints * request.candidates;
    return { request, estimate: estimateOf(test, 1 + request.maxPoints, trials * PATTERNS_FOR_A_TRIAL) };
  },

  run(request, { inputs, crew }) {
    const test = scanTestOf(request, inputs);
    const { design, stimulus, faults, options } = test;
    const grading = grade(design, stimulus, faults, options, crew.stage(0, GRADING_SHARE));
    const settings = { ...DEFAULTS, ...request, memoryBytes: options.memoryBytes };
    const points = advise({ ...test, status: grading.status }, settings, crew.stage(GRADING_SHARE, 1));
    const fields = { testPoints: describeAdvice(design.netlist, grading.result.faults, points) };
    return productOf(test, grading, inputs, fields, { gains: points.map(({ gained }) => gained) });
  },
};

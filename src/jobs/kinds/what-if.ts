import { findPoints, whatIf as gradeWithPoints } from '../../analysis/test-points/what-if.ts';
import { requestError } from '../../common/errors.ts';
import type { JobKind } from './kind.ts';
import { estimateOf, productOf, scanTestNeeds, scanTestOf, withFaults } from './scan-test.ts';
import type { WhatIfRequest } from './test-points.schema.ts';

export const whatIf: JobKind<WhatIfRequest> = {
  needs: scanTestNeeds,

  check(request, inputs) {
    const test = scanTestOf(request, inputs);
    const { controls, observed } = findPoints(test.design.netlist, request);
    if (controls.length + observed.length === 0)
      throw requestError('missing-field', 'Name a net to force or to observe.');
    return { request: withFaults(request, test), estimate: estimateOf(test, 2) };
  },

  run(request, { inputs, crew }) {
    const test = scanTestOf(request, inputs);
    const points = findPoints(test.design.netlist, request);
    const { changes, ...grading } = gradeWithPoints(test, test.faults, points, test.options, crew);
    return productOf(test, grading, inputs, { whatIf: changes });
  },
};

import { grade } from '../../analysis/grading/grade.ts';
import { measureSites } from '../../analysis/testability/measures.ts';
import { summariseMeasures } from '../../analysis/testability/resistant.ts';
import { plural } from '../../common/wording.ts';
import type { JobKind } from './kind.ts';
import { estimateOf, productOf, scanTestNeeds, scanTestOf } from './scan-test.ts';
import type { TestabilityRequest } from './testability.schema.ts';

const DEFAULTS = { patterns: { random: { count: 65_536 } }, effort: 1024, threshold: 0.001 };

/** Counting every net's values takes about as long as this many gradings. */
const RUNS = 4;
/** With fewer detections expected at the threshold, chance decides much of the list. */
const TELLING_DETECTIONS = 10;

export const testability: JobKind<TestabilityRequest> = {
  needs: scanTestNeeds,

  check(asked, inputs) {
    const request = { ...DEFAULTS, ...asked };
    return { request, estimate: estimateOf(scanTestOf(request, inputs), RUNS, 32 * request.effort) };
  },

  run(request, { inputs, crew }) {
    const { effort, threshold } = { ...DEFAULTS, ...request };
    const test = scanTestOf(request, inputs);
    const { design, stimulus, faults, options } = test;
    const grading = grade(
      design,
      stimulus,
      faults,
      { ...options, detail: 'counts' },
      crew.stage(0, 1 / RUNS),
    );
    const measures = measureSites(design, stimulus, effort, crew.stage(1 / RUNS, 1));
    const { patterns, warnings } = grading.result;
    const needed = Math.ceil(TELLING_DETECTIONS / threshold);
    if (patterns < needed && stimulus.source.kind === 'random') {
      warnings.push(
        `Chance decides which faults near the threshold ${threshold} count as resistant. Use ${plural(needed, 'pattern')} or more.`,
      );
    }
    const counted = {
      design,
      patterns,
      status: grading.status,
      detections: grading.outcome.detections as Uint32Array,
    };
    return productOf(
      test,
      grading,
      inputs,
      { testability: summariseMeasures(counted, measures, threshold) },
      { measures },
    );
  },
};

import Type from 'typebox';
import { ACCURACIES } from '../../analysis/testability/variables.ts';
import { CLOSED, SCHEDULING_FIELDS } from './common.schema.ts';
import { SCAN_TEST_EXAMPLE, SCAN_TEST_FIELDS } from './explain.schema.ts';
import { GRADE_FIELDS } from './grades.schema.ts';

const { netlist, patterns, mode, hold, ignoreOutputs } = SCAN_TEST_FIELDS;

export const threshold = (otherwise: string) =>
  Type.Number({
    exclusiveMinimum: 0,
    maximum: 1,
    description: `A fault is random-resistant if a smaller share of the patterns detects it. Default: ${otherwise}.`,
  });

export const Cost = (description: string) =>
  Type.Union([Type.Integer({ minimum: 0 }), Type.Null()], {
    description: `${description} Null if it cannot be done.`,
  });

export const Probability = (description: string) => Type.Number({ minimum: 0, maximum: 1, description });

export const Accuracy = Type.Enum(ACCURACIES, {
  type: 'string',
  description:
    'Of the path method. `approximate`: signals of other graphs were taken to be independent. `limited`: `effort` ran out within its own graph.',
});

export const ResistantFault = Type.Object(
  {
    index: Type.Integer({ description: 'The position in the `pins` list.' }),
    site: Type.String(),
    type: Type.String(),
    detections: Type.Integer({ description: 'The patterns that detect it.' }),
    simulated: Probability('Their share of all patterns.'),
    estimated: Probability('Its detection probability by the path method.'),
    accuracy: Accuracy,
    difficulty: Cost('The SCOAP cost of exciting it and seeing it.'),
    patternsNeeded: Type.Union([Type.Number(), Type.Null()], {
      description:
        'For a 95 % chance of detection: by `simulated`, or by `estimated` where that is 0. Null if both are.',
    }),
  },
  { title: 'ResistantFault' },
);

export const TestabilityRequest = Type.Object(
  {
    kind: Type.Literal('testability'),
    netlist,
    patterns: Type.Optional(patterns),
    effort: Type.Optional(
      Type.Integer({
        minimum: 1,
        maximum: 2 ** 20,
        description:
          'The most assignments of its repeated variables that one SSBDD is summed over. 1 is gate by gate. Default: 1024.',
      }),
    ),
    threshold: Type.Optional(threshold('0.001')),
    mode,
    hold,
    ignoreOutputs,
    ...SCHEDULING_FIELDS,
  },
  {
    ...CLOSED,
    title: 'TestabilityRequest',
    description:
      'Measures how hard each site is to test for stuck-at faults, by default with 65,536 random patterns. ' +
      'The rows are at `/v1/jobs/{id}/testability` and `/v1/jobs/{id}/resistant-faults`.',
    examples: [{ kind: 'testability', netlist: SCAN_TEST_EXAMPLE.netlist }],
  },
);

export type TestabilityRequest = Type.Static<typeof TestabilityRequest>;

const sitesByAccuracy = (description: string) =>
  Type.Object(Object.fromEntries(ACCURACIES.map((name) => [name, Type.Integer({ minimum: 0 })])), {
    description,
  });

export const TestabilityResult = Type.Object(
  {
    ...GRADE_FIELDS,
    testability: Type.Object({
      sites: Type.Integer({ minimum: 0 }),
      signalAccuracy: sitesByAccuracy('The sites, by the accuracy of their signal probability.'),
      detectionAccuracy: sitesByAccuracy('The same for their detection probabilities.'),
      signalError: Probability(
        'The mean distance between the path method and the simulation, over the sites.',
      ),
      detectionError: Probability('The same for detection probabilities, over the faults.'),
      threshold: Type.Number(),
      resistant: Type.Integer({ minimum: 0, description: 'The number of random-resistant faults.' }),
      hardest: Type.Array(ResistantFault, { description: 'The first ten of them.' }),
    }),
  },
  { title: 'TestabilityResult' },
);

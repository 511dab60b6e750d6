/** The two kinds that deal with test points: `what-if` tries given ones, and `test-points` picks some. */
import Type from 'typebox';
import { CLOSED } from './common.schema.ts';
import { ExplainRequest, SCAN_TEST_EXAMPLE, SCAN_TEST_FIELDS } from './explain.schema.ts';
import { GRADE_FIELDS } from './grades.schema.ts';

const count = (description: string) => Type.Integer({ minimum: 0, description });
const coverage = (description: string) =>
  Type.Object({ total: Type.Integer(), detected: Type.Integer(), coverage: Type.Number() }, { description });

export const WhatIfRequest = Type.Object(
  {
    kind: Type.Literal('what-if'),
    ...SCAN_TEST_FIELDS,
    force: Type.Optional(
      Type.Record(Type.String(), Type.Enum([0, 1, '0', '1']), {
        description: 'Nets to hold at a value, each by its name or by a site on it.',
        examples: [{ n12: 1, 'U7/ZN': 0 }],
      }),
    ),
    observe: Type.Optional(
      Type.Array(Type.String(), { description: 'Nets to look at in every pattern, named likewise.' }),
    ),
  },
  {
    ...CLOSED,
    title: 'WhatIfRequest',
    description: 'Grades scan patterns as if some nets were forced or observed, all at once.',
    examples: [{ kind: 'what-if', ...SCAN_TEST_EXAMPLE, force: { n12: 1 }, observe: ['n40'] }],
  },
);

export type WhatIfRequest = Type.Static<typeof WhatIfRequest>;

export const WhatIfResult = Type.Object(
  {
    ...GRADE_FIELDS,
    whatIf: Type.Object({
      before: coverage('Without the points.'),
      gained: count('The faults that are detected only with them.'),
      lost: count('Those that are detected only without them.'),
      joint: coverage('Detected either way, as when the test is run with the points off and then on.'),
    }),
  },
  { title: 'WhatIfResult', description: 'Its figures and its faults are those with the points on.' },
);

export const TestPointsRequest = Type.Object(
  {
    kind: Type.Literal('test-points'),
    ...SCAN_TEST_FIELDS,
    after: ExplainRequest.properties.after,
    maxPoints: Type.Optional(
      Type.Integer({ minimum: 1, maximum: 1000, description: 'The most points to pick. Default: 10.' }),
    ),
    only: Type.Optional(
      Type.Enum(['control', 'observe'], { type: 'string', description: 'One kind of point. Default: both.' }),
    ),
    candidates: Type.Optional(
      Type.Integer({
        minimum: 1,
        maximum: 4096,
        description: 'The control points newly tried before each pick. Default: 64.',
      }),
    ),
  },
  {
    ...CLOSED,
    title: 'TestPointsRequest',
    description: 'Picks control and observation points for the faults that scan patterns miss.',
    examples: [{ kind: 'test-points', ...SCAN_TEST_EXAMPLE, maxPoints: 5 }],
  },
);

export type TestPointsRequest = Type.Static<typeof TestPointsRequest>;

export const TEST_POINT_FIELDS = {
  net: Type.String(),
  action: Type.Enum(['force-0', 'force-1', 'observe'], { type: 'string' }),
  gain: count('The faults that it detects by itself, and neither the plain test nor an earlier point does.'),
  detected: count('With this point and those before it.'),
  coverage: Type.Number({ description: 'Likewise, in percent.' }),
};

export const TestPointsResult = Type.Object(
  {
    ...GRADE_FIELDS,
    testPoints: Type.Array(Type.Object(TEST_POINT_FIELDS), { description: 'In the order picked.' }),
  },
  {
    title: 'TestPointsResult',
    description: 'Apart from `testPoints`, its figures and its faults are those of the plain test.',
  },
);

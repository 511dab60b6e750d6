import Type from 'typebox';
import { REASONS } from '../../analysis/testability/reason-names.ts';
import { CLOSED, NetlistId, Patterns, SCHEDULING_FIELDS, STIMULUS_FIELDS } from './common.schema.ts';
import { GRADE_FIELDS } from './grades.schema.ts';
import { SimulateRequest } from './simulate.schema.ts';

const { faultModel, faultList, defects, after } = SimulateRequest.properties;

/** A scan test and its faults. */
export const SCAN_TEST_FIELDS = {
  netlist: NetlistId,
  patterns: Patterns,
  faultModel,
  faultList,
  defects,
  ...STIMULUS_FIELDS,
  mode: Type.Optional(
    Type.Enum(['scan'], { type: 'string', description: 'Effects are followed within one frame.' }),
  ),
  ...SCHEDULING_FIELDS,
};

/** The start of a request's example. */
export const SCAN_TEST_EXAMPLE = {
  netlist: '6f1c0a7e52b94d38a1e7c5b20d9f4e63',
  patterns: { random: { count: 10000 } },
};

export const Targets = Type.Array(Type.Number({ minimum: 0, maximum: 100 }), {
  minItems: 1,
  maxItems: 1000,
  description:
    'Coverages in percent, for each of which the shortest prefix is found. Default: that of the whole test.',
});

export const Prefix = Type.Object(
  {
    target: Type.Number({ description: 'The coverage asked for.' }),
    patterns: Type.Union([Type.Integer(), Type.Null()], {
      description: 'The fewest first patterns that reach it. Null if all of them do not.',
    }),
    detected: Type.Integer({ description: 'By that prefix, or else by all the patterns.' }),
    coverage: Type.Number({ description: 'In percent.' }),
  },
  { title: 'Prefix' },
);

export const REASON_FIELDS = {
  reasons: Type.Object(Object.fromEntries(REASONS.map((name) => [name, Type.Integer({ minimum: 0 })])), {
    description: 'The number of missed faults for each reason.',
  }),
  hotSpots: Type.Array(Type.Object({ net: Type.String(), faults: Type.Integer({ minimum: 1 }) }), {
    description: 'The ten nets on which most effects end, blocked or lost.',
  }),
};

export const ExplainRequest = Type.Object(
  { kind: Type.Literal('explain'), ...SCAN_TEST_FIELDS, after, targets: Type.Optional(Targets) },
  {
    ...CLOSED,
    title: 'ExplainRequest',
    description:
      'Grades scan patterns, and finds why each missed fault is missed. The rows are at `/v1/jobs/{id}/reasons`.',
    examples: [{ kind: 'explain', ...SCAN_TEST_EXAMPLE, targets: [90, 95] }],
  },
);

export type ExplainRequest = Type.Static<typeof ExplainRequest>;

export const ExplainResult = Type.Object(
  { ...GRADE_FIELDS, ...REASON_FIELDS, prefixes: Type.Array(Prefix) },
  { title: 'ExplainResult' },
);

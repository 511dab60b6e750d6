import Type from 'typebox';
import { CLOSED, NetlistId, Patterns, SCHEDULING_FIELDS, STIMULUS_FIELDS } from './common.schema.ts';
import { PatternSet } from './generate.schema.ts';
import { GRADE_FIELDS } from './grades.schema.ts';
import { SimulateRequest } from './simulate.schema.ts';

const { faultModel, faultList, defects, after } = SimulateRequest.properties;

export const CompactRequest = Type.Object(
  {
    kind: Type.Literal('compact'),
    netlist: NetlistId,
    patterns: Patterns,
    faultModel,
    faultList,
    defects,
    after,
    nDetect: Type.Optional(
      Type.Integer({
        minimum: 1,
        maximum: 1000,
        description: 'Each fault keeps this many detections, or all that it has. Default: 1.',
      }),
    ),
    order: Type.Optional(
      Type.Enum(['steepest', 'original'], {
        type: 'string',
        description:
          '`steepest` (default): each next pattern detects the most new faults. Transition patterns with no launch frame keep their `original` order.',
      }),
    ),
    keepAll: Type.Optional(Type.Boolean({ description: 'Only reorder: patterns that add nothing go last.' })),
    ...STIMULUS_FIELDS,
    mode: Type.Optional(
      Type.Enum(['scan'], { type: 'string', description: 'No cycle can be left out of a sequential test.' }),
    ),
    ...SCHEDULING_FIELDS,
  },
  {
    ...CLOSED,
    title: 'CompactRequest',
    description: 'Picks a small subset of scan patterns with the same coverage, and reorders it.',
    examples: [
      {
        kind: 'compact',
        netlist: '6f1c0a7e52b94d38a1e7c5b20d9f4e63',
        patterns: { random: { count: 100000 } },
      },
    ],
  },
);

export type CompactRequest = Type.Static<typeof CompactRequest>;

export const CompactResult = Type.Object(
  {
    patternSet: PatternSet,
    ...GRADE_FIELDS,
    compaction: Type.Object({
      given: Type.Integer({ minimum: 0, description: 'The number of patterns given.' }),
      kept: Type.Array(Type.Integer({ minimum: 0 }), {
        description: 'For each new pattern, its number among those given.',
      }),
    }),
    timing: Type.Object({
      ...GRADE_FIELDS.timing.properties,
      compactMs: Type.Number({ description: 'All that comes before the last simulation.' }),
    }),
  },
  { title: 'CompactResult' },
);

import Type from 'typebox';
import { CLOSED, NetlistId, Patterns, SCHEDULING_FIELDS, STIMULUS_FIELDS } from './common.schema.ts';
import { PatternSet } from './generate.schema.ts';
import { GRADE_FIELDS } from './grades.schema.ts';
import { SimulateRequest } from './simulate.schema.ts';

const { faultList, after } = SimulateRequest.properties;
const { hold, ignoreOutputs } = STIMULUS_FIELDS;
const { total, detected, coverage } = GRADE_FIELDS.faults.properties;

export const ExtendRequest = Type.Object(
  {
    kind: Type.Literal('extend'),
    netlist: NetlistId,
    patterns: Patterns,
    faultModel: Type.Optional(Type.Enum(['transition'], { type: 'string' })),
    faultList,
    after,
    mode: Type.Optional(Type.Enum(['scan'], { type: 'string' })),
    hold,
    ignoreOutputs,
    ...SCHEDULING_FIELDS,
  },
  {
    ...CLOSED,
    title: 'ExtendRequest',
    description: 'Extends a stuck-at test into a transition test, by adding pairs of its own patterns.',
    examples: [
      { kind: 'extend', netlist: '6f1c0a7e52b94d38a1e7c5b20d9f4e63', patterns: { random: { count: 100 } } },
    ],
  },
);

export type ExtendRequest = Type.Static<typeof ExtendRequest>;

export const ExtendResult = Type.Object(
  {
    patternSet: PatternSet,
    ...GRADE_FIELDS,
    extension: Type.Object({
      given: Type.Integer({
        minimum: 0,
        description: 'The number of patterns given. They come first in the new set.',
      }),
      before: Type.Object({ total, detected, coverage }, { description: 'Their own transition coverage.' }),
      added: Type.Array(Type.Integer({ minimum: 0 }), {
        description: 'For each added pattern, its number among those given.',
      }),
    }),
    timing: Type.Object({
      ...GRADE_FIELDS.timing.properties,
      extendMs: Type.Number({ description: 'All that comes before the last simulation.' }),
    }),
  },
  { title: 'ExtendResult' },
);

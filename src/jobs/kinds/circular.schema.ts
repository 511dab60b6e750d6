import Type from 'typebox';
import { BistResult, GoodSignature, SIGNATURE_FIELDS } from './bist.schema.ts';
import { CLOSED, id, NetlistId, SCHEDULING_FIELDS, STIMULUS_FIELDS } from './common.schema.ts';
import { PatternSet } from './generate.schema.ts';
import { State } from './generators.schema.ts';
import { GRADE_FIELDS } from './grades.schema.ts';

export const CircularRequest = Type.Object(
  {
    kind: Type.Literal('circular'),
    netlist: NetlistId,
    clocks: Type.Integer({
      minimum: 1,
      maximum: 2 ** 30,
      description: 'The length of the test: a pattern each.',
    }),
    seed: Type.Optional(State),
    signatureCells: Type.Optional(
      Type.Integer({
        minimum: 1,
        description: 'Read only the last so many cells of the path. Default: all.',
      }),
    ),
    faultList: Type.Optional(id('`pins` (default), `collapsed`, or the id of an uploaded list.')),
    hold: STIMULUS_FIELDS.hold,
    ignoreOutputs: STIMULUS_FIELDS.ignoreOutputs,
    mode: Type.Optional(
      Type.Enum(['scan'], { type: 'string', description: 'Every flip-flop is in the path.' }),
    ),
    ...SCHEDULING_FIELDS,
  },
  {
    ...CLOSED,
    title: 'CircularRequest',
    description:
      'Runs a circular self-test path through the inputs, flip-flops and outputs, with every fault.',
    examples: [{ kind: 'circular', netlist: '6f1c0a7e52b94d38a1e7c5b20d9f4e63', clocks: 1000 }],
  },
);

export type CircularRequest = Type.Static<typeof CircularRequest>;

export const CircularResult = Type.Object(
  {
    patternSet: PatternSet,
    ...GRADE_FIELDS,
    signatures: Type.Object(SIGNATURE_FIELDS, {
      description: "At the end of the test. `faults` and `collapsed` grade the good circuit's patterns.",
    }),
    path: Type.Object({
      cells: Type.Integer(),
      signature: GoodSignature,
      cycle: Type.Optional(
        Type.Object(
          { start: Type.Integer(), length: Type.Integer() },
          {
            description:
              'If the good path comes back to a state: the first pattern of the loop, and its clocks.',
          },
        ),
      ),
    }),
    timing: BistResult.properties.timing,
  },
  { title: 'CircularResult' },
);

import Type from 'typebox';
import { CLOSED, id, NetlistId, Patterns, SCHEDULING_FIELDS, STIMULUS_FIELDS } from './common.schema.ts';
import { GRADE_FIELDS } from './grades.schema.ts';

export const SimulateRequest = Type.Object(
  {
    kind: Type.Optional(Type.Literal('simulate', { description: 'The default kind.' })),
    netlist: NetlistId,
    patterns: Patterns,
    faultModel: Type.Optional(
      Type.Enum(['stuck-at', 'transition', 'defect'], {
        type: 'string',
        description: 'Default: `stuck-at`.',
      }),
    ),
    faultList: Type.Optional(id('`pins` (default), `collapsed`, `ssbdd`, or the id of an uploaded list.')),
    defects: Type.Optional(
      id('An uploaded defect file: the faults of the `defect` model, which it implies.'),
    ),
    detail: Type.Optional(
      Type.Enum(['coverage', 'counts', 'table', 'responses'], {
        type: 'string',
        description:
          'What is kept; each includes those before it. `coverage` (default) drops a fault when it is found. ' +
          '`counts`: detections of each fault. `table`: which patterns. `responses`: at which points.',
      }),
    ),
    nDetect: Type.Optional(
      Type.Integer({
        minimum: 1,
        maximum: 1000,
        description:
          'Drop a fault only after this many detections, and report the coverage for each n up to it.',
      }),
    ),
    after: Type.Optional(
      id(
        'An earlier job on the same netlist. This one grades the faults that it left undetected, and reports ' +
          'the joint coverage. `faultModel` and `faultList` default to those of the earlier job.',
      ),
    ),
    ...STIMULUS_FIELDS,
    initialState: Type.Optional(
      Type.Enum(['X', '0'], {
        type: 'string',
        description: 'In `sequential`: the flip-flops at the start of a segment. Default: `X`.',
      }),
    ),
    segmentLength: Type.Optional(
      Type.Integer({
        minimum: 1,
        description: 'In `sequential`: the patterns between resets. Default: all.',
      }),
    ),
    partition: Type.Optional(
      Type.Enum(['auto', 'model', 'patterns'], {
        type: 'string',
        description: 'Whether threads share out the circuit or the patterns. Default: `auto`.',
      }),
    ),
    ...SCHEDULING_FIELDS,
  },
  {
    ...CLOSED,
    title: 'SimulateRequest',
    description: 'Grades patterns against the faults of a netlist.',
    examples: [
      {
        netlist: '6f1c0a7e52b94d38a1e7c5b20d9f4e63',
        patterns: { random: { count: 1000, seed: 1 } },
        detail: 'table',
      },
    ],
  },
);

export type SimulateRequest = Type.Static<typeof SimulateRequest>;

export const SimulateResult = Type.Object(GRADE_FIELDS, { title: 'SimulateResult' });

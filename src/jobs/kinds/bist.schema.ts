import Type from 'typebox';
import { METHOD_NAMES } from '../../analysis/bist/search-methods.ts';
import { CLOSED, NetlistId, Patterns, SCHEDULING_FIELDS, STIMULUS_FIELDS } from './common.schema.ts';
import { registerFields } from './generators.schema.ts';
import { GRADE_FIELDS } from './grades.schema.ts';
import { SimulateRequest } from './simulate.schema.ts';

const { faultModel, faultList, defects, initialState, segmentLength } = SimulateRequest.properties;

const count = (description: string) => Type.Integer({ minimum: 0, description });

/** A set of analysers is held as the bits of a word. */
const MAX_ANALYSERS = 32;

export const POINT_FIELDS = {
  points: Type.Enum(['new', 'all'], {
    type: 'string',
    description: 'The diagnostic points. `new` (default): the patterns that detect new faults.',
  }),
  at: Type.Array(Type.Integer({ minimum: 0 }), {
    minItems: 1,
    description: 'In place of `points`: these patterns.',
  }),
  every: Type.Integer({ minimum: 1, description: 'Keep only one point in so many, and the last.' }),
  sets: Type.Enum(['union', 'own'], {
    type: 'string',
    description:
      '`union` (default): a point stands for all patterns since the one before. `own`: sessions apply only the patterns of the points.',
  }),
};

export const STOP_FIELDS = {
  failures: Type.Integer({ minimum: 1, description: 'Stop after finding so many failing points.' }),
  resolution: Type.Integer({
    minimum: 1,
    description: 'Stop once a failing point leaves at most so many suspects.',
  }),
};

export const BistRequest = Type.Object(
  {
    kind: Type.Literal('bist'),
    netlist: NetlistId,
    patterns: Patterns,
    misr: Type.Optional(
      Type.Object(registerFields('internal'), { ...CLOSED, description: 'The register of each analyser.' }),
    ),
    analysers: Type.Optional(
      Type.Union(
        [
          Type.Integer({ minimum: 1, maximum: MAX_ANALYSERS }),
          Type.Array(Type.Array(Type.String(), { minItems: 1 }), { minItems: 1, maxItems: MAX_ANALYSERS }),
        ],
        {
          description: 'How many (default: 1); or for each, the observation points at its inputs, in order.',
        },
      ),
    ),
    assignment: Type.Optional(
      Type.Enum(['unique-faults', 'equal-subsets'], {
        type: 'string',
        description:
          'How points are shared among the analysers. `unique-faults` (default) balances the faults that show at ' +
          'one point alone, and `equal-subsets` those that each set of analysers sees.',
      }),
    ),
    search: Type.Optional(
      Type.Partial(Type.Object({ ...POINT_FIELDS, ...STOP_FIELDS }), {
        ...CLOSED,
        description: 'Also compare the methods of finding failing patterns, on every fault.',
      }),
    ),
    detail: Type.Optional(
      Type.Enum(['coverage', 'counts', 'table'], {
        type: 'string',
        description: 'As for a simulation. Default: `coverage`, or with `search` the `table` that it needs.',
      }),
    ),
    faultModel,
    faultList,
    defects,
    ...STIMULUS_FIELDS,
    initialState,
    segmentLength,
    ...SCHEDULING_FIELDS,
  },
  {
    ...CLOSED,
    title: 'BistRequest',
    description: 'Compacts the responses into signatures, for the good circuit and for every fault.',
    examples: [
      {
        kind: 'bist',
        netlist: '6f1c0a7e52b94d38a1e7c5b20d9f4e63',
        patterns: { lfsr: { count: 1000 } },
        misr: { width: 16 },
        analysers: 2,
      },
    ],
  },
);

export type BistRequest = Type.Static<typeof BistRequest>;

const resolution = (description: string) =>
  Type.Object(
    {
      faults: count('The faults that it finds.'),
      classes: count('The sets of them that it cannot tell apart.'),
      mean: Type.Number({ description: 'The suspects left, averaged over the faults.' }),
      worst: count('The size of the largest class.'),
      histogram: Type.Array(Type.Object({ size: Type.Integer(), classes: Type.Integer() })),
    },
    { description },
  );

export const SIGNATURE_FIELDS = {
  detected: count('The faults that end with a wrong signature.'),
  coverage: Type.Number({ description: '100 × detected / all faults of the list.' }),
  aliased: count('The faults that give wrong responses, and yet end with the good signature.'),
  possible: count('In a circular path: the faults that leave X in the signature, and no wrong bit.'),
  resolution: resolution('Diagnosis by the values of the signatures.'),
};

export const GoodSignature = Type.String({
  description: 'That of the good circuit, the first cell lowest.',
  examples: ['0x5d3a'],
});

const spread = (description: string) =>
  Type.Object({ least: Type.Integer(), mean: Type.Number(), most: Type.Integer() }, { description });

const Analyser = Type.Object({
  outputs: Type.Array(Type.String(), { description: 'The points at its inputs, in order.' }),
  signature: GoodSignature,
  faults: count('The faults that give it a wrong bit.'),
  aliased: count('Those of them that leave it with the good signature.'),
});

const SearchCost = Type.Object({
  method: Type.Enum(METHOD_NAMES, { type: 'string' }),
  sessions: spread('The runs for one fault, without the opening run of the whole test.'),
  clocks: spread('The patterns that they apply.'),
  suspects: spread('The faults that are left.'),
});

export const BistResult = Type.Object(
  {
    ...GRADE_FIELDS,
    signatures: Type.Object(
      {
        ...SIGNATURE_FIELDS,
        expectedAliased: Type.Number({
          description: 'What `aliased` would be on average with random errors.',
        }),
        passFailResolution: resolution('Diagnosis by which analysers end with a wrong signature.'),
        firstFailingResolution: resolution('Diagnosis by the first failing pattern of each analyser.'),
        analysers: Type.Array(Analyser),
      },
      { description: 'After compaction. `faults` and `collapsed` count before it.' },
    ),
    search: Type.Optional(
      Type.Object({
        points: count('The number of diagnostic points.'),
        faults: count('The faults that fail at one of them.'),
        methods: Type.Array(SearchCost),
      }),
    ),
    timing: Type.Object({
      ...GRADE_FIELDS.timing.properties,
      selfTestMs: Type.Number({ description: 'The signatures and the search.' }),
    }),
  },
  { title: 'BistResult' },
);

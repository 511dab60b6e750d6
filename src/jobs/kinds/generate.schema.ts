import Type from 'typebox';
import {
  CLOSED,
  id,
  NetlistId,
  Patterns,
  SCHEDULING_FIELDS,
  Seed,
  STIMULUS_FIELDS,
} from './common.schema.ts';
import { GRADE_FIELDS } from './grades.schema.ts';
import { SimulateRequest } from './simulate.schema.ts';

const limit = (maximum: number, description: string) =>
  Type.Optional(Type.Integer({ minimum: 0, maximum, description }));
const count = (description: string) => Type.Integer({ minimum: 0, description });
const percent = (description: string) => Type.Number({ minimum: 0, maximum: 100, description });

export const GenerateRequest = Type.Object(
  {
    kind: Type.Literal('generate'),
    netlist: NetlistId,
    patterns: Type.Optional(
      Type.Union(Patterns.anyOf, {
        description: 'Patterns to top up. They come first in the new set, unchanged.',
      }),
    ),
    onlyNew: Type.Optional(Type.Boolean({ description: 'Leave the given patterns out of the new set.' })),
    after: Type.Optional(
      id('An earlier job on the same netlist and stuck-at faults. What it detected needs no test.'),
    ),
    faultModel: Type.Optional(
      Type.Enum(['stuck-at'], {
        type: 'string',
        description: 'The only model that tests are generated for.',
      }),
    ),
    faultList: SimulateRequest.properties.faultList,
    mode: Type.Optional(
      Type.Enum(['scan'], { type: 'string', description: 'The only mode that tests are generated for.' }),
    ),
    hold: STIMULUS_FIELDS.hold,
    ignoreOutputs: STIMULUS_FIELDS.ignoreOutputs,
    seed: Type.Optional(Seed),
    randomPatterns: limit(2 ** 24, 'How many random patterns are tried first. Default: 4096.'),
    backtracks: limit(10_000, 'The most backtracks of one structural search. Default: 100.'),
    conflicts: limit(
      2 ** 31 - 1,
      'The most conflicts of the SAT solver on one fault, which is then aborted. With 0 it is not asked. Default: 100000.',
    ),
    passes: limit(
      1000,
      'The most passes of dynamic compaction. They end sooner once they stop paying. Default: from 8 for a small circuit to 1 for a large one.',
    ),
    ...SCHEDULING_FIELDS,
  },
  {
    ...CLOSED,
    title: 'GenerateRequest',
    description:
      'Generates a compact test for the stuck-at faults of a scan design, and proves the others redundant.',
    examples: [{ kind: 'generate', netlist: '6f1c0a7e52b94d38a1e7c5b20d9f4e63', seed: 1 }],
  },
);

export type GenerateRequest = Type.Static<typeof GenerateRequest>;

const EFFICIENCY = {
  efficiency: percent('100 × detected / (total − redundant).'),
  effectiveness: percent('100 × (detected + redundant) / total.'),
};

const stage = (description: string) =>
  Type.Object(
    { detected: count('Detected by its patterns.'), redundant: count('Proven by it.') },
    { description },
  );

export const PatternSet = id(
  'The new patterns, as an uploaded pattern set. The other figures are those of this set.',
);

export const GenerateResult = Type.Object(
  {
    patternSet: PatternSet,
    ...GRADE_FIELDS,
    faults: Type.Object(
      { ...GRADE_FIELDS.faults.properties, ...EFFICIENCY },
      { description: 'The list that was targeted.' },
    ),
    collapsed: Type.Object(
      { ...GRADE_FIELDS.collapsed.properties, ...EFFICIENCY },
      { description: 'The same, counting each equivalence class once.' },
    ),
    generation: Type.Object({
      given: count('The patterns that were topped up.'),
      added: count('The new patterns.'),
      uncompacted: count('How many those were before compaction.'),
      stages: Type.Object(
        {
          random: stage('Random patterns.'),
          search: stage('The structural search.'),
          sat: stage('The SAT solver.'),
        },
        { description: 'What each stage settled. Faults that always fail alike count once.' },
      ),
    }),
    timing: Type.Object({
      ...GRADE_FIELDS.timing.properties,
      generateMs: Type.Number({ description: 'All that comes before the last simulation.' }),
    }),
  },
  { title: 'GenerateResult' },
);

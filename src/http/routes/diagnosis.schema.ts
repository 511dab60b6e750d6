/** Fail logs, and what diagnoses answer, each with its example. */
import Type from 'typebox';
import { CLOSED } from '../../jobs/kinds/common.schema.ts';
import { GROUP_CSV } from '../../report/views/diagnosability.ts';
import { BACKTRACE_CSV } from '../../report/views/diagnosis.ts';
import { collection } from '../collections.ts';
import { choice, json } from '../operation.ts';
import { NAME } from './results.schema.ts';

export const count = (description: string) => Type.Integer({ minimum: 0, description });
export const names = (description: string) => Type.Array(Type.String(), { description });
export const Pattern = count('From 0.');
export const fault = { index: 1, site: 'a/PI', type: 'sa1' };

export const LOG_FIELDS = {
  lastPattern: count('The test stopped after this pattern.'),
  truncated: Type.Boolean({
    description:
      "The tester's memory filled up: the last failing pattern may have more failures, and later patterns are unknown.",
  }),
};

const Cell = Type.Object(
  {
    chain: Type.String({ description: 'Its name, or its scan-out port.' }),
    position: count('From 0, which is shifted out first.'),
  },
  CLOSED,
);
const Failure = Type.Object(
  {
    pattern: Pattern,
    outputs: Type.Optional(
      names(
        'The points that fail, such as `y/PO` or `q3/D`. With no points and no cells, the pattern failed somewhere.',
      ),
    ),
    cells: Type.Optional(
      Type.Array(Cell, { description: 'Failing flip-flops by their place in a scan chain.' }),
    ),
  },
  CLOSED,
);
const FailLog = Type.Object(
  {
    failures: Type.Array(Failure),
    ...Type.Partial(Type.Object(LOG_FIELDS)).properties,
    passes: Type.Optional(
      Type.Array(Pattern, { description: 'If given, only these and the failing patterns were applied.' }),
    ),
  },
  { ...CLOSED, title: 'FailLog', examples: [{ failures: [{ pattern: 1, outputs: ['y/PO'] }] }] },
);

export const FAIL_LOG = {
  'application/json': { schema: FailLog },
  'text/plain': { schema: Type.String({ description: "A tester's log.", examples: ['1 y\n4 chain1 17\n'] }) },
};

const LOG_COUNTS = {
  appliedPatterns: count('The patterns whose outcome is known.'),
  failingPatterns: count('Those of them that fail.'),
  failures: count('Each is a pattern and an output, or a pattern whose outputs were not logged.'),
  byOutput: Type.Boolean({ description: 'Whether the log names any output.' }),
  warnings: Type.Array(Type.String()),
};
const logCounts = { appliedPatterns: 4, failingPatterns: 1, failures: 1, byOutput: true, warnings: [] };

const Candidate = Type.Object(
  {
    ...NAME,
    rank: count('From 1. Faults that the applied patterns cannot tell apart share a rank.'),
    exact: Type.Boolean({ description: 'It explains every failure and predicts no other.' }),
    score: Type.Number({
      description: '`explained / sqrt(failures * (explained + mispredicted))`: 1 if exact.',
    }),
    explained: count('The logged failures that it predicts.'),
    missed: count('Those that it does not.'),
    mispredicted: count('The failures that it predicts where the chip passed.'),
  },
  { title: 'Candidate' },
);
const Cover = Type.Object(
  {
    faults: Type.Array(
      Type.Object({ ...NAME, explained: count('The failures that it adds to those before it.') }),
    ),
    unexplained: count('The failures that are left.'),
  },
  { description: 'If no fault matches exactly: a few that explain the log together.' },
);
const NextPattern = Type.Object(
  {
    pattern: Pattern,
    by: choice(['pass-fail', 'outputs'], 'What must be noted when it is applied.'),
    split: Type.Array(Type.Integer(), {
      description:
        'The suspects that fail and that pass; by outputs, those that differ from the first and the others.',
    }),
  },
  {
    description:
      'Of the patterns not yet applied, the one that splits the suspects most evenly. Absent if none splits them.',
  },
);

export const DIAGNOSIS = json(
  'The candidates, best first.',
  Type.Object(
    {
      ...LOG_COUNTS,
      candidates: Type.Array(Candidate),
      cover: Type.Optional(Cover),
      nextPattern: Type.Optional(NextPattern),
    },
    { title: 'Diagnosis' },
  ),
  {
    ...logCounts,
    candidates: [{ ...fault, rank: 1, exact: true, score: 1, explained: 1, missed: 0, mispredicted: 0 }],
  },
);

const ModuleSuspect = Type.Object(
  {
    site: Type.String({ description: "The cell's output." }),
    cellType: Type.String(),
    inputs: names("The cell's input pins, in the order of a vector."),
    rank: count('From 1.'),
    exact: Type.Boolean({ description: 'It explains every failing pattern.' }),
    suspicion: choice(
      ['firm', 'conditional', 'cleared'],
      '`firm`: critical under no passing pattern. `cleared`: each failing vector also passes.',
    ),
    explained: count('The failing patterns whose vector never passes.'),
    contradictions: count('Those whose vector also passes.'),
    failingVectors: names('Its input values when it was critical under a failing pattern.'),
    passingVectors: names('The same under a passing pattern.'),
    defects: Type.Optional(names("The library's defects that fit. Absent if the library lacks the cell.")),
    separatingVectors: Type.Optional(names('The vectors that would tell those defects apart.')),
  },
  { title: 'ModuleSuspect' },
);

export const MODULE_DIAGNOSIS = json(
  'The suspected cells, best first.',
  Type.Object({ ...LOG_COUNTS, modules: Type.Array(ModuleSuspect) }, { title: 'ModuleDiagnosis' }),
  {
    ...logCounts,
    modules: [
      {
        site: 'y/O',
        cellType: 'AND',
        inputs: ['I1', 'I2'],
        rank: 1,
        exact: true,
        suspicion: 'conditional',
        explained: 1,
        contradictions: 0,
        failingVectors: ['01'],
        passingVectors: ['00', '10', '11'],
      },
    ],
  },
);

export const BACKTRACE = collection(
  'The SSBDD nodes that the direction rule keeps, outputs first.',
  Type.Object(
    {
      ...NAME,
      index: count('The position in the `ssbdd` list.'),
      block: Type.String({ description: 'The stem or the observed site whose graph has the node.' }),
      parent: Type.Union([Type.Integer(), Type.Null()], {
        description: 'The position of a row that reads this block. Null at the failing point.',
      }),
      sufficient: Type.Boolean({ description: 'Whether this fault alone makes the output fail.' }),
    },
    { title: 'BacktraceStep' },
  ),
  { ...fault, block: 'y/PO', parent: null, sufficient: true },
  BACKTRACE_CSV,
  { schema: { visited: count('The nodes that were walked, before the rule.') }, example: { visited: 1 } },
);

const meanSuspects = Type.Number({ description: "The size of a block's group, averaged over the blocks." });

export const DIAGNOSABILITY = collection(
  'The groups of blocks that reach the same outputs, largest first.',
  Type.Object(
    {
      size: Type.Integer(),
      blocks: names('Each by its stem or its observed site.'),
      outputs: names('The points that they reach.'),
    },
    { title: 'BlockGroup' },
  ),
  { size: 2, blocks: ['a/PI', 'y/PO'], outputs: ['y/PO'] },
  GROUP_CSV,
  {
    schema: {
      summary: Type.Object({
        outputs: Type.Integer(),
        blocks: Type.Integer(),
        groups: Type.Integer(),
        largest: count('The size of the largest group.'),
        meanGroup: Type.Number({ description: 'Blocks over groups.' }),
        meanSuspects,
        reach: Type.Array(Type.Object({ outputs: Type.Integer(), percent: Type.Number() }), {
          description: 'The share of the SSBDD faults that reach exactly so many outputs.',
        }),
      }),
      advice: Type.Array(Type.Object({ site: Type.String(), groups: Type.Integer(), meanSuspects }), {
        description:
          'Sites to observe, best first, each with the figures once it and those before it are observed.',
      }),
    },
    example: {
      summary: {
        outputs: 1,
        blocks: 2,
        groups: 1,
        largest: 2,
        meanGroup: 2,
        meanSuspects: 2,
        reach: [{ outputs: 1, percent: 100 }],
      },
      advice: [{ site: 'a/PI', groups: 2, meanSuspects: 1 }],
    },
  },
);

/** The result of grading, which every kind of job that grades has as part of its own. */
import Type from 'typebox';
import { NOT_SIMULATED } from '../../faults/fault-set.ts';

const count = (description: string) => Type.Integer({ minimum: 0, description });
const percent = (description: string) => Type.Number({ minimum: 0, maximum: 100, description });

const DETECTED = {
  detected: count('The faults that count towards coverage, implied ones included.'),
  coverage: percent('100 × detected / total, not rounded.'),
};

const COVERAGE = {
  total: count('The number of faults.'),
  ...DETECTED,
  testCoverage: percent('100 × detected / (total − untestable − redundant).'),
};

const TOTALS = {
  ...COVERAGE,
  undetected: count('No pattern detects them, and they have none of the other statuses.'),
  implied: count('Detected by shifting the scan chains, and by no capture.'),
  possible: count('An output is known in the good circuit and X in the faulty one.'),
  untestable: count('Tied, or reaching no output.'),
  redundant: count('Proven to have no test.'),
  aborted: count('Test generation gave up on them.'),
};

const Mismatches = Type.Object(
  {
    compared: count('The known expected values in the pattern file.'),
    total: count('Those that differ from the good circuit.'),
    first: Type.Array(
      Type.Object({
        pattern: count('From 0.'),
        output: Type.String({ examples: ['y/PO'] }),
        expected: Type.String({ examples: ['1'] }),
        actual: Type.String({ examples: ['0'] }),
      }),
      { description: 'The earliest few.' },
    ),
  },
  { description: "The pattern file's expected values against the good circuit." },
);

const Timing = Type.Object({
  compileMs: Type.Number({
    description: 'Preparing the run, with the reading of any file that was in no cache.',
  }),
  simulateMs: Type.Number({
    description: 'From the first block handed out to the merged counts. On a farm: the sum over the shards.',
  }),
  threads: count('The threads that the work was planned for.'),
  partition: Type.Enum(['model', 'patterns'], { type: 'string' }),
});

export const NotSimulated = Type.Object(
  {
    site: Type.String({ description: 'A net, or a cell type.' }),
    type: Type.String({ examples: ['wired-and:n12'] }),
    reason: Type.Enum([...NOT_SIMULATED], { type: 'string' }),
    count: count('The instances of the cell type; 1 for a bridge.'),
    line: count('In the defect file.'),
  },
  { title: 'NotSimulated' },
);

const Defects = Type.Object(
  {
    gateRedundant: count(
      'The cell defects that no input vector of their cell exposes. They are `untestable`.',
    ),
    withoutGateRedundant: Type.Object({
      total: count('The other defects.'),
      ...DETECTED,
      weightedCoverage: Type.Optional(percent('Weighted by probability.')),
    }),
    notSimulated: Type.Object({
      total: count('The defects that cannot be graded exactly. They are in no other total.'),
      first: Type.Array(NotSimulated, { description: 'The first 100 entries.' }),
    }),
  },
  { description: 'Under the `defect` model.' },
);

export const GRADE_FIELDS = {
  patterns: count('The number of patterns applied.'),
  faults: Type.Object(
    {
      list: Type.String({ description: 'Its name, or the id of its upload.', examples: ['pins'] }),
      ...TOTALS,
      weightedCoverage: Type.Optional(percent('Weighted by probability, over the defects that have one.')),
    },
    { description: 'The list that was graded.' },
  ),
  collapsed: Type.Object(TOTALS, { description: 'The same, counting each equivalence class once.' }),
  defects: Type.Optional(Defects),
  detections: Type.Optional(count('The number of ones in the fault table, from `counts` up.')),
  nDetect: Type.Optional(
    Type.Array(Type.Object({ n: count('The least number of detections.'), ...DETECTED }), {
      description: 'The coverage for each n up to `nDetect`.',
    }),
  ),
  sequential: Type.Optional(
    Type.Object(
      {
        direct: count('S(A): detected no later than the cycle in which they first disturb the state.'),
        throughState: count('S(B): the others that disturb the state, detected or not.'),
        sA: percent('100 × direct / total.'),
        sB: percent('100 × throughState / total.'),
      },
      { description: 'In `sequential`: how the faults split between tracing and cycle-by-cycle simulation.' },
    ),
  ),
  curve: Type.Array(
    Type.Object({ patterns: count('The length of a prefix of the patterns.'), ...DETECTED }),
    {
      description: 'How the coverage grows.',
    },
  ),
  hierarchy: Type.Array(Type.Object({ instance: Type.String({ examples: ['core/alu'] }), ...COVERAGE }), {
    description: 'The outermost instances, each with all that lies within it.',
  }),
  mismatches: Mismatches,
  warnings: Type.Array(Type.String()),
  timing: Timing,
};

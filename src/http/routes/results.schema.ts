/** The rows of a job's results, each with its example. */
import Type, { type TSchema } from 'typebox';
import { CHANGES, compareFaults } from '../../analysis/comparison.ts';
import { STATUSES } from '../../faults/status.ts';
import { CHANGE_CSV } from '../../report/views/comparison.ts';
import { FAULT_CSV } from '../../report/views/faults.ts';
import { BLOCK_CSV } from '../../report/views/hierarchy.ts';
import { TABLE_CSV } from '../../report/views/table.ts';
import { collection } from '../collections.ts';
import { choice, text } from '../operation.ts';

const Status = choice(STATUSES, 'What the job says of the fault.');
const orNull = (schema: TSchema, description: string) => Type.Union([schema, Type.Null()], { description });

export const FAULT_FILTER = {
  status: Type.Array(Status, { description: 'Only faults with one of these statuses.' }),
  site: Type.String({
    maxLength: 2000,
    description:
      'Only faults at this site (`U7/A1`), or within this cell or instance (`core/alu`). `*` is any text.',
  }),
};

export const NAME = {
  index: Type.Integer({ description: "The position in the job's fault list." }),
  site: Type.String({ description: 'A pin or a port, such as `U12/A1` or `a/PI`.' }),
  type: Type.String({ description: '`sa0`, `sa1`, `str`, `stf`, or the name of a defect.' }),
};

export const FaultNames = Type.Array(Type.Object(NAME, { title: 'FaultName' }));
const fault = { index: 1, site: 'a/PI', type: 'sa1' };

export const FAULTS = collection(
  'The faults.',
  Type.Object(
    {
      ...NAME,
      status: Status,
      firstPattern: orNull(Type.Integer(), 'From 0. Null where no pattern detects the fault.'),
      detections: orNull(
        Type.Integer(),
        'The patterns that detect it: from `counts` up, or up to `nDetect`.',
      ),
    },
    { title: 'Fault' },
  ),
  { ...fault, status: 'detected', firstPattern: 1, detections: 1 },
  FAULT_CSV,
);

const TableRow = Type.Object(
  {
    ...NAME,
    patterns: Type.String({ description: '`1` where the pattern detects the fault, pattern 0 first.' }),
  },
  { title: 'TableRow' },
);
const PatternRow = Type.Object({ pattern: Type.Integer(), faults: FaultNames }, { title: 'PatternRow' });
const byFault = collection(
  'The table.',
  Type.Union([TableRow, PatternRow]),
  { ...fault, patterns: '0100' },
  TABLE_CSV,
);
const binary = text('', { 'application/octet-stream': 'FLTB\x01\0\0\0\x04\0\0\0\x01\0\0\0\x02' });

export const TABLE = { ...byFault, content: { ...byFault.content, ...binary.content } };

const COVERAGE = {
  total: Type.Integer(),
  detected: Type.Integer(),
  coverage: Type.Number({ description: 'In percent.' }),
};

export const HIERARCHY = collection(
  'The instances that hold faults. A flat netlist has none.',
  Type.Object(
    {
      instance: Type.String({ description: 'Its figures include the instances within it.' }),
      ...COVERAGE,
      testCoverage: Type.Number({ description: 'Leaving out the faults that no test can detect.' }),
    },
    { title: 'Block' },
  ),
  { instance: 'core/alu', total: 400, detected: 342, coverage: 85.5, testCoverage: 90 },
  BLOCK_CSV,
);

const Totals = Type.Object(COVERAGE);
const count = (description: string) => Type.Integer({ description });
const comparison = compareFaults(
  [{ ...fault, status: 'detected' as const }],
  [{ ...fault, status: 'undetected' as const }],
);

export const Change = choice(CHANGES, '`lost`: detected in the baseline, and now not. `found`: the reverse.');

export const COMPARISON = collection(
  'The faults that changed.',
  Type.Object(
    {
      site: NAME.site,
      type: NAME.type,
      change: Change,
      before: orNull(Status, 'Its status in the baseline. Null if it is not in that list.'),
      after: orNull(Status, 'Its status in this job.'),
    },
    { title: 'FaultChange' },
  ),
  comparison.changes[0],
  CHANGE_CSV,
  {
    schema: {
      summary: Type.Object({
        before: Totals,
        after: Totals,
        lost: count('Detected in the baseline, and now not.'),
        found: count('Detected now, and not in the baseline.'),
        added: count("Only in this job's list."),
        removed: count("Only in the baseline's list."),
      }),
    },
    example: { summary: comparison.summary },
  },
);

export const PATTERN_FILE = text('The patterns.', {
  'text/plain': '# Columns:\n#   a b\n# Expected responses:\n#   y/PO\n01 1\n11 0\n',
  'text/csv': 'a,b,y/PO\n0,1,1\n1,1,0\n',
  'application/json': { columns: ['a', 'b', 'y/PO'], patterns: ['011', '110'] },
});

export const FAULT_LIST_FILE = text('The faults.', {
  'text/csv': 'site,type,status\na/PI,sa1,undetected\n',
  'text/plain': 'sa1   NO   a\n',
});

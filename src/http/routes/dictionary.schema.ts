/** What a dictionary and its tree answer, each with its example. */
import Type from 'typebox';
import { DICTIONARY_CSV, DICTIONARY_KINDS, TREE_CSV } from '../../report/views/dictionary.ts';
import { collection } from '../collections.ts';
import { choice, text } from '../operation.ts';
import { count, fault, names, Pattern } from './diagnosis.schema.ts';
import { FaultNames } from './results.schema.ts';

export const Kind = choice(
  DICTIONARY_KINDS,
  'What tells faults apart: the failing patterns, or also the outputs. Default: the finest that the job kept.',
);

const Resolution = Type.Object(
  {
    faults: count('The detected faults.'),
    classes: Type.Integer(),
    mean: Type.Number({ description: "The size of a fault's class, averaged over the faults." }),
    worst: count('The size of the largest class.'),
    histogram: Type.Array(Type.Object({ size: Type.Integer(), classes: Type.Integer() })),
  },
  { title: 'Resolution' },
);
const classes = collection(
  'The classes of detected faults that fail alike.',
  Type.Object(
    {
      faults: FaultNames,
      failures: Type.Array(
        Type.Object({ pattern: Pattern, outputs: Type.Optional(names('In a dictionary of `responses`.')) }),
      ),
    },
    { title: 'FaultClass' },
  ),
  { faults: [fault], failures: [{ pattern: 1, outputs: ['y/PO'] }] },
  DICTIONARY_CSV,
  {
    schema: { kind: Kind, resolution: Resolution },
    example: {
      kind: 'responses',
      resolution: { faults: 1, classes: 1, mean: 1, worst: 1, histogram: [{ size: 1, classes: 1 }] },
    },
  },
);
const hope = text('', { 'text/plain': 'test    1: 01 0    1 faults detected\n\t   a /1\n' });

export const DICTIONARY = { ...classes, content: { ...classes.content, ...hope.content } };

export const TREE = collection(
  'The nodes. The root is node 0.',
  Type.Object(
    {
      node: Type.Integer(),
      depth: count('The patterns applied before it.'),
      suspects: count('The detected faults that are still possible.'),
      pattern: Type.Optional(count('The pattern to apply. A leaf has none.')),
      pass: Type.Optional(count('The next node if that passes.')),
      fail: Type.Optional(count('The next node if it fails.')),
      faults: Type.Optional(FaultNames),
    },
    { title: 'TreeNode' },
  ),
  { node: 0, depth: 0, suspects: 8, pattern: 3, pass: 1, fail: 2 },
  TREE_CSV,
  {
    schema: {
      meanDepth: Type.Number({ description: 'The patterns applied, averaged over the faults.' }),
      worstDepth: Type.Integer(),
    },
    example: { meanDepth: 1.9, worstDepth: 4 },
  },
);

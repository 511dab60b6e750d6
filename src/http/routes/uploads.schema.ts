import Type, { type TObject, type TProperties } from 'typebox';
import { DEFECT_FORMATS } from '../../formats/defects/index.ts';
import { FAULT_LIST_FORMATS } from '../../formats/fault-lists/index.ts';
import { LIBRARY_FORMATS } from '../../formats/libraries/index.ts';
import { NETLIST_FORMATS } from '../../formats/netlists/index.ts';
import { PATTERN_FORMATS } from '../../formats/patterns/index.ts';
import { id } from '../../jobs/kinds/common.schema.ts';
import type { UploadKindName } from '../../jobs/service.ts';
import { choice } from '../operation.ts';

/** One kind of upload, as the routes show it. */
export interface UploadResource {
  kind: UploadKindName;
  path: string;
  /** As in "Upload a …", and as in "List the …". */
  nouns: [one: string, many: string];
  /** What tells the reader how to read the file. */
  options: TProperties;
  record: TObject;
  /** The record of `sample`, but for its size. */
  example: object;
  sample: string;
}

/** A file, in a form or as a whole body. */
export const file = (description: string) => Type.String({ format: 'binary', description });

const name = (description: string) => Type.String({ minLength: 1, maxLength: 1000, description });
const counts = (names: string[], description: string) =>
  Type.Object(Object.fromEntries(names.map((key) => [key, Type.Integer()])), { description });

export const formatOf = (formats: readonly { name: string }[], what = 'file') =>
  choice(
    formats.map((format) => format.name),
    `The format of the ${what}. Default: told from its content.`,
  );

export const NETLIST_OPTIONS = {
  name: name("The design's name, for a format that gives none."),
  top: name('The top module, where the file leaves a choice.'),
  blackBox: Type.Boolean({ description: 'Give unknown cells outputs of X instead of refusing the netlist.' }),
};

export const WAVEFORM_OPTIONS = {
  clock: name('For a waveform: the signal at whose edges the others are sampled.'),
  edge: choice(['rising', 'falling'], 'For a waveform: the edge of `clock`. Default: `rising`.'),
  scope: name('For a waveform: the instance under test, such as `tb.dut`.'),
};

const record = (title: string, fields: TProperties) =>
  Type.Object(
    {
      id: Type.String({
        description: 'It comes from the content and the options, so an upload can be repeated.',
      }),
      format: Type.String(),
      ...fields,
      warnings: Type.Array(Type.String()),
      bytes: Type.Integer({ description: 'The size of the file, without gzip.' }),
      createdAt: Type.String({ format: 'date-time' }),
    },
    { title },
  );

const counted = (title: string, description: string) =>
  record(title, { count: Type.Integer({ description }) });
const example = (id: string, fields: object) => ({
  id,
  ...fields,
  warnings: [],
  createdAt: '2026-01-15T09:30:00.000Z',
});

export const UPLOAD_RESOURCES: UploadResource[] = [
  {
    kind: 'netlist',
    path: '/v1/netlists',
    nouns: ['netlist', 'netlists'],
    options: {
      ...NETLIST_OPTIONS,
      library: Type.Array(id('An uploaded library.'), {
        maxItems: 200,
        description: 'Libraries, searched in order.',
      }),
      format: formatOf(NETLIST_FORMATS),
    },
    record: record('Netlist', {
      name: Type.String(),
      counts: counts(
        ['inputs', 'outputs', 'flipFlops', 'gates', 'levels', 'regions'],
        'The size of the design.',
      ),
      faults: counts(['pins', 'collapsed', 'ssbdd'], 'The length of each fault list.'),
    }),
    example: example('6f1c0a7e52b94d38a1e7c5b20d9f4e63', {
      format: 'bench',
      name: 'nand',
      counts: { inputs: 2, outputs: 1, flipFlops: 0, gates: 1, levels: 1, regions: 1 },
      faults: { pins: 12, collapsed: 4, ssbdd: 4 },
    }),
    sample: 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n',
  },
  {
    kind: 'library',
    path: '/v1/libraries',
    nouns: ['library', 'libraries'],
    options: { format: formatOf(LIBRARY_FORMATS) },
    record: record('Library', {
      name: Type.String(),
      count: Type.Integer({ description: 'The number of cells.' }),
    }),
    example: example('0b8e44c1d27a4f6590c3e1a7b5d2f809', { format: 'liberty', name: 'demo', count: 1 }),
    sample:
      'library (demo) {\n  cell (INV) {\n    pin (A) { direction: input; }\n' +
      '    pin (Y) { direction: output; function: "!A"; }\n  }\n}\n',
  },
  {
    kind: 'patterns',
    path: '/v1/patterns',
    nouns: ['pattern set', 'pattern sets'],
    options: { ...WAVEFORM_OPTIONS, format: formatOf(PATTERN_FORMATS) },
    record: counted('PatternSet', 'The number of patterns.'),
    example: example('c93d5e0f18a64b27b6f04d9e2a7c1358', { format: 'rows', count: 3 }),
    sample: '01\n10\n11\n',
  },
  {
    kind: 'fault-list',
    path: '/v1/fault-lists',
    nouns: ['fault list', 'fault lists'],
    options: { format: formatOf(FAULT_LIST_FORMATS) },
    record: counted('FaultList', 'The number of faults.'),
    example: example('57a2f9b3e6c04d1c8e5b7a30f4d6c921', { format: 'csv', count: 2 }),
    sample: 'site,type\ny/I1,sa1\ny/O,sa0\n',
  },
  {
    kind: 'defects',
    path: '/v1/defects',
    nouns: ['defect file', 'defect files'],
    options: { format: formatOf(DEFECT_FORMATS) },
    record: counted('DefectFile', 'The number of defects; those of a cell type count once.'),
    example: example('e41b7d0c95f3426a8d17c60b3a9f52e8', { format: 'csv', count: 1 }),
    sample: 'net1,net2,type\na,b,wired-or\n',
  },
];

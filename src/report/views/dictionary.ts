import { type DiagnosticTree, diagnosticTree, type TreeNode } from '../../analysis/diagnosis/tree.ts';
import { type FaultClasses, passFailClasses, resolutionOf } from '../../analysis/dictionary/classes.ts';
import { Dictionary, withDictionary } from '../../analysis/dictionary/dictionary.ts';
import {
  type Failure,
  failingPatterns,
  failingPoints,
  responseClasses,
} from '../../analysis/dictionary/failures.ts';
import { hopePassFail, hopeResponses } from '../../analysis/dictionary/hope.ts';
import { keeps } from '../../analysis/grading/options.ts';
import { listAt } from '../../common/arrays.ts';
import { limitError, requestError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import { goodResponses } from '../../engine/responses.ts';
import { sequenceResponses } from '../../engine/sequential/good.ts';
import { type FaultName, faultName } from '../../faults/fault-set.ts';
import { observationNames } from '../../netlist/netlist.ts';
import { defineChunks, defineFile, defineRows, ROW_FILES, type View } from '../download.ts';
import { type Columns, encodeRows, type RowOptions, type Rows } from '../rows.ts';
import { type GradedJob, type JobContext, lastValue, requireDetail } from './context.ts';
import { faultCells } from './faults.ts';

export const DICTIONARY_KINDS = ['pass-fail', 'responses'] as const;

interface DictionaryOptions {
  /** By default, the finest that the job kept. */
  kind?: (typeof DICTIONARY_KINDS)[number];
}

export interface DictionaryRow {
  faults: FaultName[];
  failures: { pattern: number; outputs?: string[] }[];
}

export type TreeRow = Omit<TreeNode, 'faults'> & { node: number; faults?: FaultName[] };

export const DICTIONARY_CSV: Columns<DictionaryRow> = {
  columns: ['indexes', 'faults', 'failures'],
  cells: ({ faults, failures }) => [
    ...faultCells(faults),
    failures.map(({ pattern, outputs = [] }) => [pattern, ...outputs].join(' ')).join('; '),
  ],
};

export const TREE_CSV: Columns<TreeRow> = {
  columns: ['node', 'depth', 'suspects', 'pattern', 'pass', 'fail', 'indexes', 'faults'],
  cells: ({ node, depth, suspects, pattern, pass, fail, faults = [] }) => [
    node,
    depth,
    suspects,
    pattern,
    pass,
    fail,
    ...faultCells(faults),
  ],
};

const knownClasses = lastValue<FaultClasses>();
const knownTree = lastValue<DiagnosticTree>();

const namesOf = ({ design, faults }: GradedJob, indexes: Int32Array): FaultName[] =>
  Array.from(indexes, (index) => faultName(design.netlist, faults, index));

function kindOf(job: GradedJob, { kind }: DictionaryOptions): Required<DictionaryOptions>['kind'] {
  requireDetail(
    job,
    kind === 'responses' ? kind : 'table',
    kind === 'responses' ? 'responses' : 'dictionary',
  );
  return kind ?? (keeps(job.request.detail, 'responses') ? 'responses' : 'pass-fail');
}

const classRows = defineChunks(
  import.meta.url,
  'classes',
  ROW_FILES,
  ({ job, crew }: JobContext, options: DictionaryOptions & RowOptions, from) => {
    const kind = kindOf(job, options);
    const byOutput = kind === 'responses';
    return withDictionary(job, crew, (dictionary) => {
      const classes = knownClasses(job, kind, () =>
        byOutput ? responseClasses(dictionary) : passFailClasses(dictionary.table),
      );
      const points = byOutput ? observationNames(job.design.netlist) : [];
      const at = (number: number): DictionaryRow => {
        const members = listAt(classes.members, number);
        const failures: Failure[] = byOutput
          ? failingPoints(dictionary, members.subarray(0, 1))[0]
          : failingPatterns(dictionary, members[0]);
        return {
          faults: namesOf(job, members),
          failures: failures.map((failure) => ({
            pattern: failure.pattern,
            outputs: failure.points?.map((point) => points[point]),
          })),
        };
      };
      const rows: Rows<DictionaryRow> = {
        ...DICTIONARY_CSV,
        total: classes.count,
        at,
        extra: { kind, resolution: resolutionOf(classes) },
      };
      return encodeRows(rows, options, from);
    });
  },
);

const HOPE = { name: 'hope', extension: 'dict', mediaType: 'text/plain' };

const hopeFile = defineFile(
  import.meta.url,
  'hope',
  [HOPE],
  function* (
    { job, crew }: JobContext,
    options: DictionaryOptions & { maxBytes?: number; offset?: number; limit?: number },
  ) {
    const { maxBytes = Infinity, offset, limit } = options;
    if ((offset ?? limit) !== undefined)
      throw requestError(
        'conflicting-options',
        'The format "hope" has no pages. Leave out "offset" and "limit".',
      );
    const write = kindOf(job, options) === 'responses' ? hopeResponses : hopePassFail;
    const dictionary = new Dictionary(job, crew);
    try {
      const { design, stimulus, request } = job;
      const good =
        request.mode === 'sequential'
          ? sequenceResponses(design, stimulus, request, () => crew.checkpoint())
          : goodResponses(design, stimulus);
      let bytes = 0;
      for (const line of write(dictionary, good)) {
        bytes += line.length;
        if (bytes > maxBytes) {
          throw limitError(
            'result-too-large',
            `In HOPE's format, the dictionary takes more than ${plural(maxBytes, 'byte')}. Use ndjson, or raise --max-result-bytes.`,
          );
        }
        yield line;
      }
    } finally {
      dictionary.close();
    }
  },
);

/** A row for each class; HOPE's formats go by pattern instead. */
export const dictionaryRows: View<JobContext> = {
  formats: [...ROW_FILES, HOPE],
  open: (query, options) => (options.format === HOPE.name ? hopeFile : classRows).open(query, options),
};

export const treeRows = defineRows(import.meta.url, 'tree', ({ job, crew }: JobContext): Rows<TreeRow> => {
  requireDetail(job, 'table', 'dictionary');
  const { nodes, ...depths } = knownTree(job, undefined, () => withDictionary(job, crew, diagnosticTree));
  const at = (node: number): TreeRow => {
    const { faults, ...fields } = nodes[node];
    return { node, ...fields, faults: faults && namesOf(job, faults) };
  };
  return { ...TREE_CSV, total: nodes.length, at, extra: depths };
});

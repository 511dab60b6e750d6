import Type, { type TSchema } from 'typebox';
import { totalsOf } from '../../analysis/grading/coverage.ts';
import { STATUS } from '../../faults/status.ts';
import { JOB_SCHEMAS, type JobKindName } from '../../jobs/kinds/schemas.ts';
import type { Columns } from '../../report/rows.ts';
import { JOB_STATES, type Job } from '../../store/records.ts';
import { choice, json, PAGING, parameters, responses } from '../operation.ts';

export const JOB_KINDS = Object.keys(JOB_SCHEMAS) as JobKindName[];

const kinds = Object.values(JOB_SCHEMAS);
const anyOf = (schemas: TSchema[], description: string) => Type.Union(schemas, { description });
const time = (description: string) => Type.String({ format: 'date-time', description });

export const AnyRequest = anyOf(
  kinds.map(({ request }) => request),
  'What to do. `kind` says which of these it is.',
);

export const JobRecord = Type.Object(
  {
    id: Type.String(),
    kind: choice(JOB_KINDS, 'What the job does.'),
    state: choice(JOB_STATES, 'The last three are final.'),
    progress: Type.Number({ description: 'From 0 to 1.' }),
    priority: Type.Integer(),
    labels: Type.Record(Type.String(), Type.String()),
    request: AnyRequest,
    result: Type.Optional(
      anyOf(
        kinds.map(({ result }) => result),
        'Once it has succeeded.',
      ),
    ),
    error: Type.Optional(
      Type.Object(
        {
          kind: choice(
            ['request', 'missing', 'conflict', 'limit', 'input', 'failure'],
            'Only `failure` is not due to the request.',
          ),
          code: Type.String(),
          detail: Type.String(),
          line: Type.Optional(Type.Integer()),
        },
        { description: 'Once it has failed: as in a `Problem`.' },
      ),
    ),
    attempts: Type.Integer({ description: 'How often it was started.' }),
    createdAt: time('When it was submitted.'),
    startedAt: Type.Optional(time('When it was last started.')),
    finishedAt: Type.Optional(time('When it ended.')),
  },
  { title: 'Job' },
);

export const QUEUED_JOB: Job = {
  id: 'a41f7c09-e3b2-485d-9c60-d1f8b7e25a34',
  kind: 'simulate',
  state: 'queued',
  progress: 0,
  priority: 0,
  labels: { suite: 'nightly' },
  request: {
    netlist: '6f1c0a7e52b94d38a1e7c5b20d9f4e63',
    patterns: { exhaustive: {} },
    labels: { suite: 'nightly' },
  },
  attempts: 0,
  createdAt: '2026-01-15T09:30:00.000Z',
};

const allDetected = (total: number) => totalsOf(new Uint8Array(total).fill(STATUS.detected));

export const FINISHED_JOB: Job = {
  ...QUEUED_JOB,
  state: 'succeeded',
  progress: 1,
  result: {
    patterns: 4,
    faults: { list: 'pins', ...allDetected(12) },
    collapsed: allDetected(4),
    curve: [{ patterns: 4, detected: 12, coverage: 100 }],
    hierarchy: [],
    mismatches: { compared: 0, total: 0, first: [] },
    timing: { compileMs: 1.2, simulateMs: 0.4, threads: 1, partition: 'model' },
    warnings: [],
  },
  attempts: 1,
  startedAt: '2026-01-15T09:30:00.002Z',
  finishedAt: '2026-01-15T09:30:00.006Z',
};

export const JOB_CSV: Columns<Job> = {
  columns: [
    'id',
    'kind',
    'state',
    'priority',
    'labels',
    'coverage',
    'error',
    'createdAt',
    'startedAt',
    'finishedAt',
  ],
  cells: ({ id, kind, state, priority, labels, result, error, createdAt, startedAt, finishedAt }) => {
    const coverage = (result as { faults?: { coverage?: number } } | undefined)?.faults?.coverage;
    return [id, kind, state, priority, labels, coverage, error?.code, createdAt, startedAt, finishedAt];
  },
};

export const MAX_WAIT_SECONDS = 86_400;

/** The `wait` parameter. `otherwise` says what happens without it. */
export const waiting = (otherwise: string) =>
  parameters({
    wait: Type.Number({
      minimum: 0,
      maximum: MAX_WAIT_SECONDS,
      description: `The most seconds to wait for the job's end. Default: ${otherwise}.`,
    }),
  });

/** What the two routes that submit a job have in common. */
export const SUBMISSION = {
  headers: Type.Object({
    'idempotency-key': Type.Optional(
      Type.String({
        minLength: 1,
        maxLength: 255,
        description:
          'Your own name for the submission. Sent again with the same request, it gives the same job.',
      }),
    ),
  }),
  response: responses(
    {
      200: json('The job has ended: see its `state`.', JobRecord, FINISHED_JOB),
      202: {
        ...json('The job goes on.', JobRecord, QUEUED_JOB),
        headers: { location: { type: 'string', description: 'Where to ask for it.' } },
      },
    },
    [404, 409, 413, 422, 503, 507],
  ),
};

export const JobQuery = parameters({
  state: Type.Array(choice(JOB_STATES, 'A state.'), { description: 'Only jobs in one of these states.' }),
  kind: choice(JOB_KINDS, 'Only jobs of this kind.'),
  netlist: Type.String({ description: 'Only jobs on this netlist, by id.' }),
  label: Type.Array(Type.String({ pattern: '^[^=]+=' }), {
    maxItems: 32,
    description: 'Only jobs that have all of these labels, each as `name=value`.',
  }),
  ...PAGING,
});

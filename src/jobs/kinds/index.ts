import { requestError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { JobKind } from './kind.ts';
import type { JobKindName, JobRequest } from './schemas.ts';

/** The code of each kind of job, loaded when first needed. Its schemas are in schemas.ts. */
const KINDS: Record<JobKindName, () => Promise<JobKind<JobRequest>>> = {
  simulate: async () => (await import('./simulate.ts')).simulate,
  generate: async () => (await import('./generate.ts')).generate,
  compact: async () => (await import('./compact.ts')).compact,
  extend: async () => (await import('./extend.ts')).extend,
  explain: async () => (await import('./explain.ts')).explain,
  testability: async () => (await import('./testability.ts')).testability,
  'what-if': async () => (await import('./what-if.ts')).whatIf,
  'test-points': async () => (await import('./test-points.ts')).testPoints,
  bist: async () => (await import('./bist.ts')).bist,
  circular: async () => (await import('./circular.ts')).circular,
};

export const DEFAULT_KIND = 'simulate';

export async function kindOf({ kind = DEFAULT_KIND }: JobRequest): Promise<JobKind<JobRequest>> {
  if (Object.hasOwn(KINDS, kind)) return KINDS[kind]();
  throw requestError(
    'unknown-kind',
    `${quote(kind)} is no kind of job. Use one of ${Object.keys(KINDS).join(', ')}.`,
  );
}

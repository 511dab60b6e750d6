/**
 * What a server and its workers say to each other. Redis carries nothing but tickets: each offers one piece of
 * work, a whole job or a shard. A worker claims its ticket from the server, which honours it once, and only until
 * it has issued another for the same piece. So Redis may lose a ticket or deliver it twice, and no harm is done.
 */
import type { ErrorData } from '../../common/errors.ts';
import type { Limits } from '../settings.ts';
import type { Sources } from '../thread/sources.ts';
import type { Work } from '../thread/tasks.ts';

export const FARM_PATH = '/v1/farm';

/** A worker runs several small pieces at once, beside one large piece that has all its threads. */
export const SIZES = ['small', 'large'] as const;

export type Size = (typeof SIZES)[number];

/** How often in a lease a worker reports, and the server looks for silent ones. */
export const BEATS_PER_LEASE = 5;

export interface FarmTerms {
  /** Tells this server's queues from those of others on the same Redis. */
  id: string;
  /** A worker must have the same release, so that shards fit together. */
  version: string;
  leaseSeconds: number;
}

/** The answer to a claim. */
export interface Assignment extends Pick<Work, 'request' | 'shard'> {
  jobId: string;
  sources: Sources;
  limits: Limits;
}

/** How a piece ended. Its files are sent first. A worker that is stopping hands the piece back. */
export type Report = { result: object } | { error: ErrorData } | { handedBack: true };

export function queueName(farmId: string, size: Size): string {
  return `faultline-${farmId}-${size}`;
}

import type { Store } from '../../store/store.ts';
import type { ServiceSettings } from '../settings.ts';

const DAY_MS = 86_400_000;
const BATCH = 16;

/** However full the store is, a client has this long to use what it has just uploaded or waited for. */
const GRACE_MS = 10_000;

/**
 * Removes finished jobs and unused uploads, the stalest first, until none is too old and the files fit their limit.
 * Whatever a job or a netlist still needs stays. Returns how many went.
 */
export async function applyRetention(
  store: Store,
  { retentionDays, maxStoreBytes }: Pick<ServiceSettings, 'retentionDays' | 'maxStoreBytes'>,
  { now = Date.now(), signal }: { now?: number; signal?: AbortSignal } = {},
): Promise<number> {
  const expired = retentionDays > 0 ? now - retentionDays * DAY_MS : 0;
  const removeOne = (): Promise<void> | undefined => {
    const isFull = maxStoreBytes > 0 && store.total('bytes') > maxStoreBytes;
    const before = isFull ? Math.max(expired, now - GRACE_MS) : expired;
    const job = store.jobs.stalest(before);
    const upload = store.uploads.stalest(job?.since ?? before);
    return upload ? store.uploads.delete(upload.id) : job && store.jobs.delete(job.id);
  };
  let removed = 0;
  while (!signal?.aborted) {
    // A record goes at the call, and its files later, so a batch shares one wait for the disk.
    const batch = Array.from({ length: BATCH }, removeOne).filter((removal) => removal !== undefined);
    await Promise.all(batch);
    removed += batch.length;
    if (batch.length < BATCH) break;
  }
  return removed;
}

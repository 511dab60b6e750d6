/** The one task that the pool runs for a `Runner`: it gives another task its inputs, through this thread's cache. */
import { LRUCache } from 'lru-cache';
import type { Crew } from '../../engine/threads/crew.ts';
import { noteGarbage } from '../../engine/threads/reclaim.ts';
import { defineTask } from '../../engine/threads/task.ts';
import type { FinishedJob } from './finished-job.ts';
import type { Memory, ParsedUpload } from './inputs.ts';
import { type Packed, pack, packedBytes, unpack } from './pack.ts';
import { type Errand, perform } from './perform.ts';

export interface Order extends Errand {
  /** Those of the uploads that some thread has read already, by id. */
  packed: Record<string, Packed>;
  /** How much this thread may keep unpacked. */
  cacheBytes: number;
}

/** Names take about this many times as much room on the heap as they do packed. */
const HEAP_FACTOR = 3;
const OPEN_JOBS = 3;

let uploads: LRUCache<string, ParsedUpload & { bytes: number }> | undefined;
const jobs = new LRUCache<string, FinishedJob>({ max: OPEN_JOBS });

export const supplied = defineTask(import.meta.url, 'supplied', async (order: Order, crew: Crew) => {
  const fresh: Record<string, Packed> = {};
  return { answer: await perform(order, memoryFor(order, fresh), crew), fresh };
});

/** What has to be read from its file is packed into `fresh`, for the other threads. */
function memoryFor({ packed, cacheBytes }: Order, fresh: Record<string, Packed>): Memory {
  const maxSize = Math.max(2, cacheBytes);
  uploads ??= new LRUCache({
    maxSize,
    // A job's netlist and patterns both stay, however large: unpacking them for each job would cost more.
    sizeCalculation: ({ bytes }) => Math.min(HEAP_FACTOR * bytes, Math.floor(maxSize / 2)),
    dispose: ({ bytes }) => noteGarbage(bytes),
  });
  const cache = uploads;
  return {
    upload(id, read) {
      const known = cache.get(id);
      if (known) return known;
      const parsed = packed[id] ? (unpack(packed[id]) as ParsedUpload) : read();
      if (!packed[id]) fresh[id] = pack(parsed);
      cache.set(id, { ...parsed, bytes: packedBytes(packed[id] ?? fresh[id]) });
      return parsed;
    },
    job(key, open) {
      const job = jobs.get(key) ?? open();
      jobs.set(key, job);
      return job;
    },
  };
}

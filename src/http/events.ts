import { once } from 'node:events';
import { PassThrough, type Readable } from 'node:stream';
import { hasEnded, type Job } from '../store/records.ts';

/** Proxies close a connection that stays silent for a minute or so. */
const HEARTBEAT_MS = 15_000;

/** One server-sent event. A client that does not close on `end` would connect again. */
export function jobEvent(job: Job): string {
  return `event: ${hasEnded(job.state) ? 'end' : 'progress'}\ndata: ${JSON.stringify(job)}\n\n`;
}

/** A job's changes as server-sent events. */
export function eventStream(changes: AsyncIterable<Job>, signal: AbortSignal): Readable {
  const stream = new PassThrough();
  const heartbeat = setInterval(() => stream.writableNeedDrain || stream.write(':\n\n'), HEARTBEAT_MS);
  const forward = async (): Promise<void> => {
    for await (const job of changes)
      if (!stream.write(jobEvent(job))) await once(stream, 'drain', { signal });
  };
  // However the watch ends (a deleted job, a shutdown), the stream just ends: asking again tells why.
  const end = (): void => {
    clearInterval(heartbeat);
    stream.end();
  };
  forward().then(end, end);
  return stream;
}

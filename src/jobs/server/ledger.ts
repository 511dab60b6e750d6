import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { type ErrorData, toErrorData } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import { explain } from '../../store/disk.ts';
import type { JobEnding, QueuedJob } from '../../store/job-table.ts';
import type { Job } from '../../store/records.ts';
import type { Store } from '../../store/store.ts';
import type { JobRequest } from '../kinds/schemas.ts';
import type { ServiceSettings } from '../settings.ts';
import type { FiledProduct } from '../thread/tasks.ts';
import { startTimeLimit } from '../time-limit.ts';
import type { Uploads } from './uploads.ts';

const RETRY_MS = 1000;

interface Running {
  progress: number;
  stop: AbortController;
  deadline: NodeJS.Timeout;
}

/** Every change in the state of a job, wherever it runs: recorded, logged and announced. */
export class Ledger {
  /** Emits a job's id when it changes. When it ends, that event has the job, and so has an `end` event. */
  readonly events = new EventEmitter().setMaxListeners(0);
  private readonly running = new Map<string, Running>();
  private readonly store: Store;
  private readonly uploads: Uploads;
  private readonly settings: ServiceSettings;
  private readonly log: Logger;
  private interrupted = false;

  constructor(store: Store, uploads: Uploads, settings: ServiceSettings, log: Logger) {
    this.store = store;
    this.uploads = uploads;
    this.settings = settings;
    this.log = log;
  }

  /** Queues the jobs that the last process left running, but for those that have ended too many processes. */
  async recover(): Promise<void> {
    const { items } = this.store.jobs.list(
      { state: ['running'] },
      { offset: 0, limit: Number.MAX_SAFE_INTEGER },
    );
    for (const { id, attempts } of items) {
      this.log.warn({ jobId: id, attempts }, 'job was running when the server ended');
      if (attempts < this.settings.maxAttempts) continue;
      const detail = `The server ended ${plural(attempts, 'time')} while this job ran, perhaps for lack of memory. It is not tried again.`;
      await this.fail(id, { kind: 'failure', code: 'too-many-attempts', detail });
    }
    this.store.jobs.recover();
  }

  withProgress(job: Job): Job {
    return job.state === 'running' ? { ...job, progress: this.running.get(job.id)?.progress ?? 0 } : job;
  }

  /** The signal tells whoever runs the job to stop: it was cancelled, ran out of time, or was put back. */
  start({ id, request }: QueuedJob): AbortSignal {
    this.store.jobs.start(id);
    const { maxJobSeconds } = this.settings;
    const seconds = Math.min(maxJobSeconds, (request as JobRequest).timeoutSeconds ?? maxJobSeconds);
    const deadline = startTimeLimit(seconds, (error) => void this.fail(id, toErrorData(error)));
    const stop = new AbortController();
    this.running.set(id, { progress: 0, stop, deadline });
    this.log.debug({ jobId: id }, 'job started');
    this.events.emit(id);
    return stop.signal;
  }

  progress(id: string, progress: number): void {
    const running = this.running.get(id);
    if (!running || progress <= running.progress) return;
    running.progress = Math.min(progress, 1);
    this.events.emit(id);
  }

  /** Takes the files over. */
  async succeed(id: string, { result, files }: FiledProduct): Promise<void> {
    const { patterns } = files;
    if (!patterns) return this.end(id, { state: 'succeeded', result, files });
    await this.store.blobs.holding([patterns.hash], async () => {
      const { upload } = await this.uploads.add('patterns', patterns);
      await this.end(id, { state: 'succeeded', result: { ...result, patternSet: upload.id }, files });
    });
  }

  /** Never rejects: while the failure cannot be recorded, it tries again. */
  async fail(id: string, error: ErrorData): Promise<void> {
    while (!this.interrupted) {
      try {
        return await this.end(id, { state: 'failed', error });
      } catch (cause) {
        this.log.error({ jobId: id, error: explain(cause) }, 'cannot record that a job failed');
        await sleep(RETRY_MS);
      }
    }
  }

  async cancel(id: string): Promise<void> {
    await this.end(id, { state: 'cancelled' });
    await this.store.database.flush();
  }

  /** Stops the running jobs, which start afresh with the next process. */
  interrupt(): void {
    this.interrupted = true;
    for (const id of this.running.keys()) {
      this.stop(id);
      this.store.jobs.requeue(id);
      this.log.info({ jobId: id }, 'job put back in the queue');
    }
  }

  private async end(id: string, ending: JobEnding): Promise<void> {
    await this.store.jobs.end(id, ending, (job) => {
      this.stop(id);
      this.log[job.error ? 'warn' : 'info']({ jobId: id, error: job.error }, `job ${job.state}`);
      this.events.emit(id, job);
      this.events.emit('end', job);
    });
  }

  private stop(id: string): void {
    const running = this.running.get(id);
    this.running.delete(id);
    clearTimeout(running?.deadline);
    running?.stop.abort();
  }
}

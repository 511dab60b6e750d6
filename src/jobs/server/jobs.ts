import { randomUUID } from 'node:crypto';
import { FaultlineError, inputError, limitError } from '../../common/errors.ts';
import { plural } from '../../common/wording.ts';
import type { NewJob } from '../../store/job-table.ts';
import { hasEnded, type Job, type JobFilter, type Page, type PageRequest } from '../../store/records.ts';
import { kindOf } from '../kinds/index.ts';
import type { JobRequest } from '../kinds/schemas.ts';
import { gatherSources } from '../thread/sources.ts';
import { checkJob } from '../thread/tasks.ts';
import { MAX_TIMER_MS } from '../time-limit.ts';
import type { Executor, Parts } from './executor.ts';
import { fingerprint } from './fingerprint.ts';
import { notFound } from './workbench.ts';

/** A job that needs more than this share of the memory limit counts as large. */
const LARGE_MEMORY_SHARE = 1 / 8;

/** Jobs, as clients see them. */
export class Jobs {
  private readonly parts: Parts;
  private readonly executor: Executor;
  /** Wakes each client that waits for a change. */
  private readonly waiting = new Set<() => void>();
  private accepting = true;
  private released = false;

  constructor(parts: Parts, executor: Executor) {
    this.parts = parts;
    this.executor = executor;
  }

  /**
   * Refuses a job that cannot work. Once this resolves, the job is on the disk and will run. A request that repeats
   * an `idempotencyKey` gets the first one's job.
   */
  async submit(
    request: JobRequest,
    { idempotencyKey: key }: { idempotencyKey?: string } = {},
  ): Promise<{ created: boolean; job: Job }> {
    const { store, log } = this.parts;
    const idempotency = key === undefined ? undefined : { key, fingerprint: fingerprint(request) };
    let id = this.repeated(idempotency);
    const checked = id ? undefined : await this.check(request);
    // The check takes time, in which a repeat may have come in, or the queue filled.
    id ??= this.repeated(idempotency);
    const created = id === undefined;
    id ??= randomUUID();
    if (created && checked) {
      this.admit();
      store.jobs.add({ ...checked, id, idempotency });
      log.debug({ jobId: id, kind: checked.request.kind, estimate: checked.estimate }, 'job queued');
    }
    const job = this.get(id);
    this.executor.wake();
    await store.database.flush();
    return { created, job };
  }

  get(id: string): Job {
    const job = this.parts.store.jobs.get(id);
    if (!job) throw notFound('job', id);
    return this.parts.ledger.withProgress(job);
  }

  /** The job once it has ended, or as it is when the time runs out. */
  async wait(id: string, seconds: number, signal?: AbortSignal): Promise<Job> {
    const deadline = performance.now() + 1000 * seconds;
    let job = this.get(id);
    while (!hasEnded(job.state) && performance.now() < deadline && !this.released && !signal?.aborted)
      job = (await this.change(id, deadline - performance.now(), signal)) ?? this.get(id);
    return job;
  }

  /** The job now and after each change, up to its end. A slow reader gets only the latest. */
  async *watch(id: string, signal?: AbortSignal): AsyncGenerator<Job> {
    let last: Job | undefined;
    while (!signal?.aborted) {
      const job = this.get(id);
      if (job.state !== last?.state || job.progress !== last.progress) {
        last = job;
        yield job;
        if (hasEnded(job.state)) return;
      } else if (this.released) return;
      else await this.change(id, MAX_TIMER_MS, signal);
    }
  }

  /** The newest first. */
  list(filter: JobFilter, page: PageRequest): Page<Job> {
    const found = this.parts.store.jobs.list(filter, page);
    return { ...found, items: found.items.map((job) => this.parts.ledger.withProgress(job)) };
  }

  /** A job that has ended stays as it is. */
  async cancel(id: string): Promise<Job> {
    this.get(id);
    await this.parts.ledger.cancel(id);
    this.executor.wake();
    return this.get(id);
  }

  /** Cancels the job if need be. Refused while another job that has not ended goes on from it. */
  async delete(id: string): Promise<void> {
    if (!hasEnded(this.get(id).state)) await this.cancel(id);
    await this.parts.store.jobs.delete(id);
  }

  onEnd(listener: (job: Job) => void): void {
    this.parts.ledger.events.on('end', listener);
  }

  /** Refuses new jobs from now on. */
  refuseNew(): void {
    this.accepting = false;
  }

  /** Ends every wait and watch, now and from now on. */
  releaseClients(): void {
    this.released = true;
    for (const wake of this.waiting) wake();
  }

  private async check(asked: JobRequest): Promise<Omit<NewJob, 'id'>> {
    const { workbench, settings } = this.parts;
    this.admit();
    const needs = (await kindOf(asked)).needs(asked);
    const { request, estimate } = await workbench.lanes.checks.run(() =>
      workbench.run(checkJob, asked, gatherSources(workbench, needs)),
    );
    const large =
      estimate.work > settings.largeJobWork ||
      estimate.memoryBytes > LARGE_MEMORY_SHARE * settings.maxMemoryBytes;
    return { request, estimate, large, needs: (await kindOf(request)).needs(request).map(({ id }) => id) };
  }

  private admit(): void {
    const { store, settings } = this.parts;
    if (!this.accepting) {
      const detail = 'The server is shutting down. Submit the job again once it is back.';
      throw new FaultlineError({ kind: 'failure', code: 'draining', detail });
    }
    if (store.total('queued') >= settings.maxQueuedJobs)
      throw limitError(
        'queue-full',
        `The queue is full, with ${plural(settings.maxQueuedJobs, 'job')}. Try again later.`,
      );
  }

  /** The id of the job that already has this key. */
  private repeated(idempotency: NewJob['idempotency']): string | undefined {
    const first = idempotency && this.parts.store.jobs.withKey(idempotency.key);
    if (!first || first.fingerprint === idempotency?.fingerprint) return first?.id;
    const detail = `Job ${first.id} has the same idempotency key and another request. Use a new key.`;
    throw inputError('idempotency-key-reused', detail);
  }

  /** Resolves when the job changes, the time runs out, or the client leaves; with the job, if it has ended. */
  private change(id: string, milliseconds: number, signal?: AbortSignal): Promise<Job | undefined> {
    const { events } = this.parts.ledger;
    return new Promise((resolve) => {
      const wake = (): void => settle();
      const settle = (ended?: Job): void => {
        clearTimeout(timer);
        events.off(id, settle);
        signal?.removeEventListener('abort', wake);
        this.waiting.delete(wake);
        resolve(ended);
      };
      const timer = setTimeout(wake, Math.min(milliseconds, MAX_TIMER_MS));
      events.on(id, settle);
      signal?.addEventListener('abort', wake);
      this.waiting.add(wake);
    });
  }
}

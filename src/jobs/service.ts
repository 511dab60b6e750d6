import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Task } from '../engine/threads/task.ts';
import { explain } from '../store/disk.ts';
import { JOB_STATES, type JobState } from '../store/records.ts';
import { openStore } from '../store/store.ts';
import type { Coordinator } from './farm/coordinator.ts';
import type { Executor, Parts } from './server/executor.ts';
import { Jobs } from './server/jobs.ts';
import { Ledger } from './server/ledger.ts';
import { applyRetention } from './server/retention.ts';
import { Scheduler } from './server/scheduler.ts';
import { Uploads } from './server/uploads.ts';
import { Workbench } from './server/workbench.ts';
import { type ServiceSettings, withDefaults } from './settings.ts';
import { Queries } from './thread/queries.ts';
import type { Reference } from './thread/references.ts';
import { gatherSources } from './thread/sources.ts';
import type { TaskContext } from './thread/tasks.ts';
import { MAX_TIMER_MS } from './time-limit.ts';

export type { UploadKindName, UploadOptions } from './uploads/index.ts';

const HOUSEKEEPING_MS = 5000;

/** Opens a data directory, and goes on with the jobs that it holds. */
export async function openService(given: Partial<ServiceSettings>, log: Logger): Promise<Service> {
  const settings = withDefaults(given);
  const store = await openStore(settings.dataDir);
  const workbench = new Workbench(store, settings);
  try {
    const uploads = new Uploads(store, workbench);
    const parts = { store, workbench, ledger: new Ledger(store, uploads, settings, log), settings, log };
    await parts.ledger.recover();
    const farm = settings.redis
      ? new (await import('./farm/coordinator.ts')).Coordinator(parts, settings.redis)
      : undefined;
    return new Service(parts, uploads, farm);
  } catch (error) {
    await workbench.runner.close();
    await store.database.close();
    throw error;
  }
}

/** All that a server does, with no HTTP in it. */
export class Service extends Queries {
  readonly uploads: Uploads;
  readonly jobs: Jobs;
  /** What workers talk to, if the jobs run on a farm. */
  readonly farm?: Coordinator;
  private readonly parts: Parts;
  private readonly executor: Executor;
  private readonly closing = new AbortController();
  private readonly housekeeping: Promise<void>;
  private drained?: Promise<void>;
  private closed?: Promise<void>;

  constructor(parts: Parts, uploads: Uploads, farm?: Coordinator) {
    super();
    this.parts = parts;
    this.uploads = uploads;
    this.farm = farm;
    this.executor = farm ?? new Scheduler(parts);
    this.jobs = new Jobs(parts, this.executor);
    this.housekeeping = this.keepHouse();
    this.executor.wake();
  }

  /** Why the server should be sent no jobs at present, if there is a reason. */
  unready(): string | undefined {
    return this.drained ? 'The server is shutting down.' : this.executor.unready();
  }

  statistics(): { jobs: Record<JobState, number>; storeBytes: number; cacheBytes: number } {
    const { store, workbench } = this.parts;
    const jobs = Object.fromEntries(JOB_STATES.map((state) => [state, store.total(state)]));
    return {
      jobs: jobs as Record<JobState, number>,
      storeBytes: store.total('bytes'),
      cacheBytes: workbench.runner.cacheBytes,
    };
  }

  /** Refuses new jobs, gives the running ones `drainSeconds` to end, puts the rest back, and ends all waiting. */
  drain(): Promise<void> {
    this.drained ??= this.finishJobs();
    return this.drained;
  }

  /** Jobs that are still running start afresh when the directory is next opened. Call `drain` first to spare them. */
  close(): Promise<void> {
    this.closed ??= this.shutDown();
    return this.closed;
  }

  protected ask<Input>(
    task: Task<Input, unknown, TaskContext>,
    input: Input,
    needs: Reference[],
    signal?: AbortSignal,
  ): Promise<unknown> {
    const { workbench } = this.parts;
    return workbench.lanes.queries.run(() =>
      workbench.run(task, input, gatherSources(workbench, needs), { signal }),
    );
  }

  private async finishJobs(): Promise<void> {
    const { store, ledger, settings } = this.parts;
    this.jobs.refuseNew();
    this.executor.pause();
    const timer = setTimeout(
      () => this.closing.abort(),
      Math.min(1000 * settings.drainSeconds, MAX_TIMER_MS),
    );
    const { signal } = this.closing;
    while (!signal.aborted && store.total('running') > 0)
      await once(ledger.events, 'end', { signal }).catch(() => {});
    clearTimeout(timer);
    ledger.interrupt();
    this.jobs.releaseClients();
  }

  private async shutDown(): Promise<void> {
    const { store, workbench } = this.parts;
    this.closing.abort();
    try {
      await this.drain();
    } finally {
      await Promise.all([this.executor.close(), this.housekeeping]);
      await workbench.runner.close();
      await store.database.close();
    }
  }

  private async keepHouse(): Promise<void> {
    const { store, settings, log } = this.parts;
    const { signal } = this.closing;
    const report = (error: unknown): void =>
      log.error({ error: explain(error) }, 'cannot tidy the data directory');
    await store.blobs.sweep(signal).catch(report);
    while (!signal.aborted) {
      const removed = await applyRetention(store, settings, { signal }).catch(report);
      if (removed) log.info({ removed }, 'old jobs and uploads removed');
      store.database.restoreReserve();
      await sleep(HOUSEKEEPING_MS, undefined, { signal, ref: false }).catch(() => {});
    }
  }
}

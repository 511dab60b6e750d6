import { rm, rmdir } from 'node:fs/promises';
import type { Logger } from 'pino';
import { explain } from '../../store/disk.ts';
import type { QueuedJob } from '../../store/job-table.ts';
import type { Store } from '../../store/store.ts';
import { kindOf } from '../kinds/index.ts';
import type { Artifacts } from '../kinds/kind.ts';
import type { JobRequest } from '../kinds/schemas.ts';
import type { ServiceSettings } from '../settings.ts';
import { gatherSources, type Sources } from '../thread/sources.ts';
import { runJobToFiles } from '../thread/tasks.ts';
import type { Ledger } from './ledger.ts';
import type { Workbench } from './workbench.ts';

/** The parts of a server that running a job takes. */
export interface Parts {
  store: Store;
  workbench: Workbench;
  ledger: Ledger;
  settings: ServiceSettings;
  log: Logger;
}

const RETRY_MS = 1000;

/** Takes jobs from the store's queue and sees them to their end: on this machine, or on a farm. */
export abstract class Executor {
  protected readonly parts: Parts;
  /** Whether jobs are no longer started. */
  protected paused = false;
  private readonly pending = new Set<Promise<void>>();
  private retry?: NodeJS.Timeout;

  constructor(parts: Parts) {
    this.parts = parts;
  }

  /** Starts whatever can start now. */
  wake(): void {
    if (this.paused) return;
    try {
      this.fill();
    } catch (error) {
      this.parts.log.error({ error: explain(error) }, 'cannot start a job');
      clearTimeout(this.retry);
      this.retry = setTimeout(() => this.wake(), RETRY_MS).unref();
    }
  }

  pause(): void {
    this.paused = true;
  }

  /** Why jobs cannot run at present, if they cannot. */
  unready(): string | undefined {
    return undefined;
  }

  /** Waits until this process has let go of every job. The ledger stops them. */
  async close(): Promise<void> {
    while (this.pending.size > 0) await Promise.all(this.pending);
  }

  protected abstract fill(): void;

  /** Runs a step of a job in the background. If it throws, the job fails, unless that has been stopped. */
  protected pursue(id: string, signal: AbortSignal, step: () => Promise<void>): Promise<void> {
    const pursuit = step()
      .catch((error) => (signal.aborted ? undefined : this.parts.ledger.fail(id, explain(error))))
      .finally(() => this.pending.delete(pursuit));
    this.pending.add(pursuit);
    return pursuit;
  }

  protected async sourcesOf({ request }: QueuedJob): Promise<Sources> {
    const kind = await kindOf(request as JobRequest);
    return gatherSources(this.parts.workbench, kind.needs(request as JobRequest));
  }

  /** Runs a job on the server's own threads, or merges its `shards` there, and records the result. */
  protected async finishHere(
    job: QueuedJob,
    { signal, shards, onComputed }: { signal: AbortSignal; shards?: Artifacts[]; onComputed?: () => void },
  ): Promise<void> {
    const { store, workbench, ledger } = this.parts;
    const work = { request: job.request as JobRequest, shards, scratch: store.blobs.scratchPath() };
    const onProgress = (progress: number): void => ledger.progress(job.id, progress);
    try {
      const product = await workbench.run(runJobToFiles, work, await this.sourcesOf(job), {
        signal,
        onProgress,
      });
      onComputed?.();
      await ledger.succeed(job.id, product);
    } finally {
      // After a success it is empty.
      await rmdir(work.scratch).catch(() => rm(work.scratch, { recursive: true, force: true }));
    }
  }
}

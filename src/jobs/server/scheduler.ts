import type { QueuedJob } from '../../store/job-table.ts';
import type { JobRequest } from '../kinds/schemas.ts';
import { smallJobSlots } from '../settings.ts';
import { Executor } from './executor.ts';

/**
 * Runs jobs on this machine. Small and large jobs queue apart, each by priority and then by age, so neither sort
 * waits for the other: small ones run side by side, and large ones share out the threads.
 */
export class Scheduler extends Executor {
  /** The jobs that hold a thread. */
  private readonly computing = new Set<QueuedJob>();
  /**
   * The running job that was also running when a process ended. There is one at a time, so that a job that kills
   * the server uses up no attempts but its own.
   */
  private suspect?: QueuedJob;

  protected fill(): void {
    for (const large of [false, true]) {
      const passed: number[] = [];
      while (this.freeThreads(large) > 0) {
        const job = this.parts.store.jobs.next(large, passed);
        if (job && job.attempts > 0 && this.suspect) passed.push(job.seq);
        else if (job && this.fits(job)) this.start(job);
        else break;
      }
    }
  }

  private threadsOf({ large, request }: QueuedJob): number {
    const { threads } = this.parts.settings;
    return large ? Math.min(threads, (request as JobRequest).threads ?? threads) : 1;
  }

  private freeThreads(large: boolean): number {
    const { settings } = this.parts;
    let free = large ? settings.threads : smallJobSlots(settings);
    for (const job of this.computing) if (job.large === large) free -= this.threadsOf(job);
    return free;
  }

  /** The first job of its size always fits, or the other size could starve it. */
  private fits(job: QueuedJob): boolean {
    const running = [...this.computing];
    if (!running.some(({ large }) => large === job.large)) return true;
    const memory = [job, ...running].reduce((sum, { estimate }) => sum + estimate.memoryBytes, 0);
    return memory <= this.parts.settings.maxMemoryBytes && this.threadsOf(job) <= this.freeThreads(job.large);
  }

  private start(job: QueuedJob): void {
    const signal = this.parts.ledger.start(job);
    this.computing.add(job);
    if (job.attempts > 0) this.suspect = job;
    // The next job starts while this one's files go to the disk.
    const onComputed = (): void => {
      this.computing.delete(job);
      this.wake();
    };
    void this.pursue(job.id, signal, () => this.finishHere(job, { signal, onComputed })).then(() => {
      const wasSuspect = this.suspect === job;
      if (wasSuspect) this.suspect = undefined;
      if (this.computing.delete(job) || wasSuspect) this.wake();
    });
  }
}

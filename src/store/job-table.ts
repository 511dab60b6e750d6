import type { ErrorData } from '../common/errors.ts';
import type { Blobs } from './blobs.ts';
import type { Database } from './database.ts';
import { type JobRow, listJobs, toJob } from './job-rows.ts';
import type { Needs } from './needs.ts';
import {
  type Estimate,
  type HashedFile,
  hasEnded,
  type Job,
  type JobFilter,
  type JobState,
  type Page,
  type PageRequest,
} from './records.ts';

export interface NewJob {
  id: string;
  request: { kind: string; priority?: number; labels?: Record<string, string> };
  estimate: Estimate;
  large: boolean;
  needs: string[];
  /** The client's key, and the hash of the request that came with it. */
  idempotency?: { key: string; fingerprint: string };
}

/** A job as the queue sees it. */
export interface QueuedJob {
  id: string;
  seq: number;
  priority: number;
  large: boolean;
  attempts: number;
  request: object;
  estimate: Estimate;
}

export type JobEnding =
  | { state: 'succeeded'; result: object; files: Record<string, HashedFile> }
  | { state: 'failed'; error: ErrorData }
  | { state: 'cancelled' };

export class JobTable {
  private readonly database: Database;
  private readonly blobs: Blobs;
  private readonly needs: Needs;

  constructor(database: Database, blobs: Blobs, needs: Needs) {
    this.database = database;
    this.blobs = blobs;
    this.needs = needs;
  }

  add({ id, request, estimate, large, needs, idempotency }: NewJob): void {
    this.database.transaction(() => {
      this.database.run(
        `INSERT INTO jobs (id, kind, state, priority, large, created_at, idempotency_key, fingerprint, estimate, request)
         VALUES (?, ?, 'queued', ?, ?, ?, ?, ?, ?, ?)`,
        ...[id, request.kind, request.priority ?? 0, Number(large), Date.now()],
        ...[idempotency?.key ?? null, idempotency?.fingerprint ?? null],
        ...[JSON.stringify(estimate), JSON.stringify(request)],
      );
      if (request.labels) {
        const sql = 'INSERT OR IGNORE INTO labels SELECT key, value, last_insert_rowid() FROM json_each(?)';
        this.database.run(sql, JSON.stringify(request.labels));
      }
      this.needs.add(id, needs);
    });
  }

  get(id: string): Job | undefined {
    const row = this.database.get<JobRow>('SELECT * FROM jobs WHERE id = ?', id);
    return row && toJob(row);
  }

  stateOf(id: string): JobState | undefined {
    return this.database.get<{ state: JobState }>('SELECT state FROM jobs WHERE id = ?', id)?.state;
  }

  withKey(key: string): { id: string; fingerprint: string } | undefined {
    return this.database.get('SELECT id, fingerprint FROM jobs WHERE idempotency_key = ?', key);
  }

  list(filter: JobFilter, page: PageRequest): Page<Job> {
    return listJobs(this.database, filter, page);
  }

  /** The queued job of one size that is to start first, leaving out those in `taken`. */
  next(large: boolean, taken: readonly number[] = []): QueuedJob | undefined {
    const row = this.database.get<
      Omit<QueuedJob, 'request' | 'estimate'> & { request: string; estimate: string }
    >(
      `SELECT id, seq, priority, attempts, request, estimate FROM jobs INDEXED BY jobs_in_line
       WHERE state = 'queued' AND large = ? AND seq NOT IN (SELECT value FROM json_each(?))
       ORDER BY priority DESC, seq LIMIT 1`,
      Number(large),
      JSON.stringify(taken),
    );
    if (!row) return undefined;
    const { id, seq, priority, attempts } = row;
    return {
      id,
      seq,
      priority,
      attempts,
      large,
      request: JSON.parse(row.request),
      estimate: JSON.parse(row.estimate),
    };
  }

  start(id: string): void {
    this.change(
      "UPDATE jobs SET state = 'running', started_at = ?, attempts = attempts + 1 WHERE id = ? AND state = 'queued'",
      Date.now(),
      id,
    );
  }

  /** Puts a running job back through no fault of its own, so that this start does not count. */
  requeue(id: string): void {
    this.change(
      "UPDATE jobs SET state = 'queued', started_at = NULL, attempts = attempts - 1 WHERE id = ? AND state = 'running'",
      id,
    );
  }

  /** Puts back the jobs that were running when the last process ended, with that start counted. */
  recover(): void {
    this.change("UPDATE jobs SET state = 'queued', started_at = NULL WHERE state = 'running'");
  }

  /** Keeps part of a running job's work, unless the job has ended in the meantime. Takes the files over. */
  keep(id: string, files: Record<string, HashedFile>): Promise<void> {
    return this.blobs.adopt(Object.values(files), () => {
      if (this.stateOf(id) === 'running') this.database.transaction(() => this.blobs.attach(id, files));
    });
  }

  /** Takes the files over, and drops those of `keep`. Only a job's first ending counts, and calls `onEnded`. */
  async end(id: string, ending: JobEnding, onEnded: (job: Job) => void): Promise<void> {
    const files = ending.state === 'succeeded' ? ending.files : {};
    const record = (): string[] | undefined => {
      const state = this.stateOf(id);
      if (!state || hasEnded(state)) return undefined;
      const result = 'result' in ending ? JSON.stringify(ending.result) : null;
      const error = 'error' in ending ? JSON.stringify(ending.error) : null;
      const sql = 'UPDATE jobs SET state = ?, finished_at = ?, result = ?, error = ? WHERE id = ?';
      this.database.run(sql, ending.state, Date.now(), result, error, id);
      this.needs.releaseJobs(id);
      const detached = this.blobs.detach(id);
      this.blobs.attach(id, files);
      return detached;
    };
    const detached = await this.blobs.adopt(Object.values(files), () => {
      const hashes = this.database.urgentTransaction(record);
      if (hashes) onEnded(this.get(id) as Job);
      return hashes;
    });
    if (detached?.length) await this.blobs.release(detached);
  }

  /** The job that ended longest ago, of those that no other needs, if it ended `before` a time. */
  stalest(before: number): { id: string; since: number } | undefined {
    return this.database.get(
      `SELECT id, finished_at AS since FROM jobs
       WHERE finished_at < ? AND NOT EXISTS (SELECT 1 FROM needs WHERE needed = id)
       ORDER BY finished_at LIMIT 1`,
      before,
    );
  }

  async delete(id: string): Promise<void> {
    const detached = this.database.urgentTransaction(() => {
      this.needs.remove(id);
      this.database.run('DELETE FROM jobs WHERE id = ?', id);
      return this.blobs.detach(id);
    });
    await this.blobs.release(detached);
  }

  private change(sql: string, ...values: (string | number)[]): void {
    this.database.urgentTransaction(() => this.database.run(sql, ...values));
  }
}

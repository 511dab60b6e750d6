import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { FaultlineError } from '../../common/errors.ts';
import { VERSION } from '../../common/version.ts';
import { plural } from '../../common/wording.ts';
import { explain, receiveFile } from '../../store/disk.ts';
import type { QueuedJob } from '../../store/job-table.ts';
import type { HashedFile, Job } from '../../store/records.ts';
import type { JobRequest } from '../kinds/schemas.ts';
import { Executor, type Parts } from '../server/executor.ts';
import { Lane } from '../server/lane.ts';
import { notFound } from '../server/workbench.ts';
import { carryFor, cutShards, type FarmJob, type Piece, shardPrefix, splitJob } from './pieces.ts';
import { type Assignment, BEATS_PER_LEASE, type FarmTerms, type Report } from './protocol.ts';
import { type Offer, TicketQueues } from './ticket-queues.ts';

/** How many jobs are on offer and not yet started. The rest wait in the store. */
const ON_OFFER = { small: 64, large: 8 };
const MERGES_AT_ONCE = 2;

interface Ticket extends Offer {
  piece: Piece;
  /** Once it is claimed: the beats since the worker was last heard. */
  silence?: number;
  /** What the worker has sent so far. */
  files: Map<string, HashedFile>;
}

/** Runs jobs on a farm. The store is the record; protocol.ts tells how work gets to the workers. */
export class Coordinator extends Executor {
  readonly terms: FarmTerms;
  private readonly jobs = new Map<string, FarmJob>();
  private readonly tickets = new Map<string, Ticket>();
  private readonly merges = new Lane(MERGES_AT_ONCE);
  private readonly queues: TicketQueues;
  private readonly beats: NodeJS.Timeout;

  constructor(parts: Parts, redisUrl: string) {
    super(parts);
    const { store, settings, ledger, log } = parts;
    this.terms = { id: store.id, version: VERSION, leaseSeconds: settings.leaseSeconds };
    this.queues = new TicketQueues(redisUrl, store.id, log, () => this.offerAgain());
    this.beats = setInterval(() => this.beat(), (1000 * settings.leaseSeconds) / BEATS_PER_LEASE);
    ledger.events.on('end', ({ id }: Job) => this.forget(id));
  }

  /** Throws `missing` for a ticket that is void or has been claimed; so do the other calls of a worker. */
  async claim(id: string): Promise<Assignment> {
    const ticket = this.tickets.get(id);
    if (!ticket || ticket.silence !== undefined || (this.paused && !ticket.piece.job.signal))
      throw notFound('ticket', id);
    const { job, range } = ticket.piece;
    job.signal ??= this.parts.ledger.start(job);
    ticket.silence = 0;
    this.wake();
    return {
      jobId: job.id,
      request: job.request as JobRequest,
      shard: range && { range, carry: carryFor(ticket.piece) },
      sources: await this.sourcesOf(job),
      limits: this.parts.workbench.limits,
    };
  }

  /** Renews the lease. */
  progress(id: string, progress: number): void {
    const { piece } = this.claimed(id);
    piece.progress = progress;
    this.announce(piece.job);
  }

  /** The path of a stored file. */
  locate(hash: string): string {
    const { blobs } = this.parts.store;
    if (!existsSync(blobs.path(hash))) throw notFound('file', hash);
    return blobs.path(hash);
  }

  /** Takes one artifact of a piece. If it cannot be stored, the job fails. */
  async receive(id: string, name: string, hash: string, content: AsyncIterable<Uint8Array>): Promise<void> {
    const ticket = this.claimed(id);
    const file = await receiveFile(content, this.parts.store.blobs.scratchPath()).catch(async (error) => {
      if (error instanceof FaultlineError) await this.parts.ledger.fail(ticket.piece.job.id, explain(error));
      throw error;
    });
    const isWanted = file.hash === hash && this.tickets.has(id) && !ticket.files.has(name);
    if (isWanted) ticket.files.set(name, file);
    else await discard([file]);
    if (file.hash !== hash)
      throw new FaultlineError({
        kind: 'conflict',
        code: 'damaged-file',
        detail: `${name} was damaged on the way.`,
      });
  }

  async end(id: string, report: Report): Promise<void> {
    const ticket = this.claimed(id);
    const { piece } = ticket;
    if ('handedBack' in report) return this.reissue(ticket);
    this.tickets.delete(id);
    const files = Object.fromEntries(ticket.files);
    await this.pursue(piece.job.id, piece.job.signal as AbortSignal, async () => {
      if ('error' in report) throw new FaultlineError(report.error);
      if (piece.range) await this.keepShard(piece, shardPrefix(piece.range), files);
      else await this.parts.ledger.succeed(piece.job.id, { result: report.result, files });
    });
    await discard(ticket.files.values());
  }

  override unready(): string | undefined {
    return this.queues.connected ? undefined : 'Redis cannot be reached. Jobs are accepted, and wait for it.';
  }

  override close(): Promise<void> {
    clearInterval(this.beats);
    this.tickets.clear();
    this.queues.close();
    return super.close();
  }

  protected fill(): void {
    for (const large of [false, true]) {
      const waiting = [...this.jobs.values()].filter((job) => job.large === large && !job.signal);
      for (;;) {
        const isFull = waiting.length >= ON_OFFER[large ? 'large' : 'small'];
        const next = this.parts.store.jobs.next(
          large,
          waiting.map(({ seq }) => seq),
        );
        if (!next || (isFull && waiting.some(({ priority }) => priority >= next.priority))) break;
        waiting.push(this.dispatch(next));
      }
    }
  }

  private dispatch(queued: QueuedJob): FarmJob {
    const { store, settings, ledger } = this.parts;
    const job = splitJob(queued, cutShards(queued.estimate, settings), store.blobs.filesOf(queued.id));
    const open = job.pieces.filter(({ files }) => !files);
    if (open.length === 0) job.signal = ledger.start(job);
    this.jobs.set(job.id, job);
    this.queues.offer(open.map((piece) => this.issue(piece)));
    this.mergeIfComplete(job);
    return job;
  }

  /** A piece that has lost a worker runs as a large one, so that no two of them can end the same worker. */
  private issue(piece: Piece): Ticket {
    const { large, priority } = piece.job;
    const size = large || piece.losses > 0 ? 'large' : 'small';
    const ticket: Ticket = { ticket: randomUUID(), size, priority, piece, files: new Map() };
    this.tickets.set(ticket.ticket, ticket);
    return ticket;
  }

  private reissue(ticket: Ticket): void {
    this.withdraw(ticket);
    this.queues.offer([this.issue(ticket.piece)]);
  }

  private withdraw({ ticket, files }: Ticket): void {
    this.tickets.delete(ticket);
    void discard(files.values());
  }

  private offerAgain(): void {
    this.queues.offer([...this.tickets.values()].filter(({ silence }) => silence === undefined));
  }

  private claimed(id: string): Ticket {
    const ticket = this.tickets.get(id);
    if (ticket?.silence === undefined) throw notFound('ticket', id);
    ticket.silence = 0;
    return ticket;
  }

  /** Leases are counted in beats and not by the clock, so that a server that was held up blames no worker. */
  private beat(): void {
    const { settings, ledger, log } = this.parts;
    this.offerAgain();
    for (const ticket of [...this.tickets.values()]) {
      if (ticket.silence === undefined || ++ticket.silence <= BEATS_PER_LEASE) continue;
      const { piece } = ticket;
      log.warn({ jobId: piece.job.id, range: piece.range }, 'worker fell silent');
      if (++piece.losses < settings.maxAttempts) {
        this.reissue(ticket);
        continue;
      }
      this.withdraw(ticket);
      const detail = `${plural(piece.losses, 'worker')} fell silent while running this job, perhaps for lack of memory. It is not tried again.`;
      void ledger.fail(piece.job.id, { kind: 'failure', code: 'too-many-attempts', detail });
    }
  }

  private async keepShard(piece: Piece, prefix: string, files: Record<string, HashedFile>): Promise<void> {
    const entries = Object.entries(files);
    await this.parts.store.jobs.keep(
      piece.job.id,
      Object.fromEntries(entries.map(([name, file]) => [prefix + name, file])),
    );
    piece.files = Object.fromEntries(entries.map(([name, { hash }]) => [name, hash]));
    piece.progress = 1;
    this.announce(piece.job);
    this.mergeIfComplete(piece.job);
  }

  private mergeIfComplete(job: FarmJob): void {
    const { signal, pieces } = job;
    if (!signal || pieces.some(({ files }) => !files)) return;
    const { blobs } = this.parts.store;
    const shards = pieces.map(({ files = {} }) =>
      Object.fromEntries(Object.entries(files).map(([name, hash]) => [name, blobs.path(hash)])),
    );
    void this.pursue(job.id, signal, () => this.merges.run(() => this.finishHere(job, { signal, shards })));
  }

  private announce({ id, pieces }: FarmJob): void {
    this.parts.ledger.progress(id, pieces.reduce((sum, { progress }) => sum + progress, 0) / pieces.length);
  }

  /** A worker that has one of the job's pieces learns of it at its next report. */
  private forget(id: string): void {
    const job = this.jobs.get(id);
    this.jobs.delete(id);
    for (const ticket of this.tickets.values()) if (ticket.piece.job === job) this.withdraw(ticket);
  }
}

/** What cannot be removed now goes when tmp/ is next emptied. */
async function discard(files: Iterable<HashedFile>): Promise<void> {
  await Promise.allSettled(Array.from(files, ({ path }) => rm(path, { force: true })));
}

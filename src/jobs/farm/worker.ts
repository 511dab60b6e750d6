import { randomUUID } from 'node:crypto';
import { once, setMaxListeners } from 'node:events';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { FaultlineError } from '../../common/errors.ts';
import { VERSION } from '../../common/version.ts';
import { explain } from '../../store/disk.ts';
import { Runner } from '../runner.ts';
import { type RunnerSettings, type ServiceSettings, smallJobSlots, withDefaults } from '../settings.ts';
import { filesOf } from '../thread/sources.ts';
import { type FiledProduct, runJobToFiles } from '../thread/tasks.ts';
import { FarmClient, Gone } from './client.ts';
import { FileCache } from './file-cache.ts';
import {
  type Assignment,
  BEATS_PER_LEASE,
  type FarmTerms,
  queueName,
  type Report,
  SIZES,
} from './protocol.ts';
import { connectRedis } from './redis.ts';

export interface WorkerSettings extends Partial<RunnerSettings & Pick<ServiceSettings, 'drainSeconds'>> {
  redis: string;
  server: string;
  token?: string;
  /** Where the worker makes a directory for fetched files and results. Default: the system's temporary one. */
  workDir?: string;
  /** The disk space for fetched files. */
  fileCacheBytes?: number;
}

const DEFAULT_FILE_CACHE_BYTES = 8 * 2 ** 30;

/** A worker reports at least this often, so that progress shows and a cancelled job stops soon. */
const MAX_BEAT_MS = 500;
const HAND_BACK_MS = 2000;

/** Runs a farm's work until `stop` is aborted. It waits through outages of the server and of Redis. */
export async function runWorker(given: WorkerSettings, log: Logger, stop: AbortSignal): Promise<void> {
  const settings = withDefaults(given);
  const client = new FarmClient(settings.server, settings.token, log);
  const redis = connectRedis(settings.redis, { maxRetriesPerRequest: null }, log);
  try {
    const terms = await fetchTerms(client, stop);
    const parent = settings.workDir ?? tmpdir();
    await mkdir(parent, { recursive: true });
    const directory = await mkdtemp(join(parent, 'faultline-worker-'));
    await new FarmWorker({ settings, terms, client, directory, log }).work(redis, stop);
  } catch (error) {
    if (!stop.aborted || error instanceof FaultlineError) throw error;
  } finally {
    redis.disconnect();
  }
}

async function fetchTerms(client: FarmClient, signal: AbortSignal): Promise<FarmTerms> {
  const terms = await client.json<FarmTerms>({ method: 'GET', path: '', signal }).catch((error) => {
    if (!(error instanceof Gone)) throw error;
    throw refusal('no-farm', 'The server runs its jobs itself. Start it with --redis.');
  });
  if (terms.version === VERSION) return terms;
  throw refusal(
    'other-version',
    `The server has release ${terms.version}, and this worker ${VERSION}. Install the same.`,
  );
}

function refusal(code: string, detail: string): FaultlineError {
  return new FaultlineError({ kind: 'conflict', code, detail });
}

interface Setup {
  settings: WorkerSettings & ServiceSettings;
  terms: FarmTerms;
  client: FarmClient;
  directory: string;
  log: Logger;
}

class FarmWorker {
  private readonly setup: Setup;
  private readonly runner: Runner;
  private readonly files: FileCache;
  private readonly active = new Set<Promise<void>>();
  /** Ends the taking of tickets; its reason is thrown if it is a `FaultlineError`. */
  private readonly leaving = new AbortController();
  /** Ends the work in hand. */
  private readonly quitting = new AbortController();

  constructor(setup: Setup) {
    const { settings, directory, client } = setup;
    this.setup = setup;
    this.runner = new Runner(settings, smallJobSlots(settings) + 1);
    this.files = new FileCache(
      directory,
      settings.fileCacheBytes ?? DEFAULT_FILE_CACHE_BYTES,
      client,
      this.quitting.signal,
    );
    setMaxListeners(0, this.leaving.signal, this.quitting.signal);
  }

  async work(connection: Redis, stop: AbortSignal): Promise<void> {
    const { settings, terms, directory, log } = this.setup;
    const leaseMs = 1000 * terms.leaseSeconds;
    const consumers = SIZES.map((size) => {
      const concurrency = size === 'small' ? smallJobSlots(settings) : 1;
      const options = {
        connection,
        concurrency,
        lockDuration: leaseMs,
        stalledInterval: leaseMs,
        runRetryDelay: MAX_BEAT_MS,
      };
      const consumer = new Worker(
        queueName(terms.id, size),
        ({ id }) => this.track(this.take(id as string)),
        options,
      );
      // BullMQ complains of each ticket that Redis has lost. The server issues those again.
      return consumer.on('error', ({ message }) => log.debug({ cause: message }, 'queue error'));
    });
    log.info({ threads: settings.threads }, 'worker ready');

    if (stop.aborted) this.leaving.abort();
    stop.addEventListener('abort', () => this.leaving.abort());
    if (!this.leaving.signal.aborted) await once(this.leaving.signal, 'abort');
    // BullMQ's own orderly close would wait for ever without Redis.
    for (const consumer of consumers) consumer.close(true).catch(() => {});
    const timer = setTimeout(() => this.quitting.abort(), 1000 * settings.drainSeconds);
    await Promise.allSettled(this.active);
    clearTimeout(timer);
    this.quitting.abort();
    await this.runner.close();
    await rm(directory, { recursive: true, force: true });
    if (this.leaving.signal.reason instanceof FaultlineError) throw this.leaving.signal.reason;
  }

  /** A refusal by the server, of the token or the release, would meet every further ticket too. */
  private async track(piece: Promise<void>): Promise<void> {
    this.active.add(piece);
    try {
      await piece;
    } catch (error) {
      if (error instanceof FaultlineError) this.leaving.abort(error);
    } finally {
      this.active.delete(piece);
    }
  }

  private async take(ticket: string): Promise<void> {
    const { client, directory, log } = this.setup;
    const path = `/tickets/${ticket}`;
    const claim = {
      method: 'POST',
      path: `${path}/claim`,
      json: { version: VERSION },
      signal: this.leaving.signal,
    } as const;
    const assignment = await client.json<Assignment>(claim);
    const about = { jobId: assignment.jobId, range: assignment.shard?.range };
    log.debug(about, 'piece claimed');

    const lease = new AbortController();
    const { signal } = lease;
    const quit = (): void => lease.abort();
    this.quitting.signal.addEventListener('abort', quit);
    const state = { progress: 0 };
    this.beat(path, state, signal).catch((error) => lease.abort(error));
    const scratch = join(directory, randomUUID());
    try {
      const report = await this.compute(assignment, scratch, state, signal).then(
        (product) => this.deliver(path, product, signal),
        (error): Report => {
          signal.throwIfAborted();
          return { error: explain(error) };
        },
      );
      await client.json({ method: 'POST', path: `${path}/end`, json: report, signal: this.quitting.signal });
      log.info({ ...about, error: 'error' in report ? report.error : undefined }, 'piece ended');
    } catch (error) {
      log.info(about, 'piece given up');
      const json: Report = { handedBack: true };
      await client.json({
        method: 'POST',
        path: `${path}/end`,
        json,
        signal: AbortSignal.timeout(HAND_BACK_MS),
      });
      throw error;
    } finally {
      lease.abort();
      this.quitting.signal.removeEventListener('abort', quit);
      await rm(scratch, { recursive: true, force: true });
    }
  }

  /** Renews the lease until `signal` is aborted. Rejects when the server no longer honours the ticket. */
  private async beat(path: string, state: { progress: number }, signal: AbortSignal): Promise<never> {
    const { client, terms } = this.setup;
    for (;;) {
      await sleep(Math.min(MAX_BEAT_MS, (1000 * terms.leaseSeconds) / BEATS_PER_LEASE), undefined, {
        signal,
      });
      await client.json({ method: 'POST', path: `${path}/progress`, json: state, signal });
    }
  }

  private compute(
    { request, shard, sources, limits }: Assignment,
    scratch: string,
    state: { progress: number },
    signal: AbortSignal,
  ): Promise<FiledProduct> {
    const maxMemoryBytes = Math.min(limits.maxMemoryBytes, this.setup.settings.maxMemoryBytes);
    const onProgress = (progress: number): void => {
      state.progress = progress;
    };
    return this.files.with([...filesOf(sources), ...(shard?.carry ? [shard.carry] : [])], (locations) => {
      const supply = { sources, locations, limits: { ...limits, maxMemoryBytes } };
      return this.runner.run(runJobToFiles, { request, shard, scratch }, supply, { signal, onProgress });
    });
  }

  private async deliver(path: string, { result, files }: FiledProduct, signal: AbortSignal): Promise<Report> {
    for (const [name, { path: file, hash }] of Object.entries(files))
      await this.setup.client.json({
        method: 'PUT',
        path: `${path}/files/${name}?hash=${hash}`,
        file,
        signal,
      });
    return { result };
  }
}

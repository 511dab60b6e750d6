/** Jobs on local files, with no store. The command line starts with this, so it loads only what it must. */
import { accessSync, constants, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FaultlineError, inputError } from '../common/errors.ts';
import { Crew } from '../engine/threads/crew.ts';
import type { Pool, RunOptions } from '../engine/threads/pool.ts';
import type { Task } from '../engine/threads/task.ts';
import type { Product } from './kinds/kind.ts';
import type { JobRequest } from './kinds/schemas.ts';
import type { Runner } from './runner.ts';
import { type Limits, limitsOf, withDefaults } from './settings.ts';
import type { Location, Memory, Supply } from './thread/inputs.ts';
import { runLocally } from './thread/local-task.ts';
import { outputOf, perform } from './thread/perform.ts';
import { Queries } from './thread/queries.ts';
import type { Reference } from './thread/references.ts';
import type { TaskContext } from './thread/tasks.ts';
import { startTimeLimit } from './time-limit.ts';
import type { UploadKindName, UploadOptions } from './uploads/index.ts';

export interface LocalOptions extends Partial<Limits> {
  /** Default: all cores. */
  threads?: number;
  /** Lets the calling thread do work that would end before other threads have started. */
  blocking?: boolean;
  /** A pool that is already starting. `close` closes it. */
  pool?: Pool;
}

export interface LocalJob {
  id: string;
  /** With its defaults filled in. */
  request: JobRequest;
  result: object;
}

type Produced = Product & { request: JobRequest };

/** Up to these sizes, a blocking runner starts no thread. */
const TINY_FILE_BYTES = 1 << 18;
const TINY_WORK = 5e7;

/** Ids key the caches of threads, so no two runners of a process share one. */
let serial = 0;

/** Runs the same kinds of job, and the same queries, as a server. An error about a file has its path as `file`. */
export class LocalRunner extends Queries {
  private readonly options: LocalOptions;
  private readonly supply: Supply;
  private readonly memory = memoryWithoutLimit();
  private readonly scratch = join(
    tmpdir(),
    `faultline-${process.pid}-${Math.random().toString(36).slice(2)}`,
  );
  private fileBytes = 0;
  private runner?: Promise<Runner>;

  constructor(options: LocalOptions = {}) {
    super();
    this.options = options;
    const unlimited = { maxUploadBytes: 2 ** 32, maxResultBytes: Number.POSITIVE_INFINITY };
    this.supply = {
      sources: { uploads: {}, jobs: {} },
      locations: {},
      limits: limitsOf(withDefaults({ ...unlimited, ...options })),
    };
  }

  /** Gives a file an id, by which requests and other files' options name it. It is read when first needed. */
  add(kind: UploadKindName, file: Location, options: UploadOptions = {}): string {
    const id = `${kind}-${++serial}`;
    this.fileBytes += typeof file === 'string' ? sizeOf(file) : file.length;
    this.supply.locations[id] = file;
    this.supply.sources.uploads[id] = { kind, options, file: id };
    return id;
  }

  /** A job that makes patterns has their id as `result.patternSet`. */
  async run(asked: JobRequest, options: RunOptions = {}): Promise<LocalJob> {
    const id = `job-${++serial}`;
    const { request, artifacts, ...product } = await this.produce(asked, join(this.scratch, id), options);
    const result = artifacts.patterns
      ? { ...product.result, patternSet: this.add('patterns', artifacts.patterns) }
      : product.result;
    const names = Object.keys(artifacts).map((name) => [name, `${id}-${name}`]);
    for (const [name, key] of names) this.supply.locations[key] = artifacts[name];
    this.supply.sources.jobs[id] = { request, result, artifacts: Object.fromEntries(names), needs: [] };
    return { id, request, result };
  }

  /** Ends the threads and removes the jobs' files. */
  async close(): Promise<void> {
    await ((await this.runner) ?? this.options.pool)?.close();
    rmSync(this.scratch, { recursive: true, force: true });
  }

  protected ask<Input>(
    task: Task<Input, unknown, TaskContext>,
    input: Input,
    _needs: Reference[],
    signal?: AbortSignal,
  ): Promise<unknown> {
    return this.mayBlock() ? this.here(task, input) : this.onPool(task, input, { signal });
  }

  private async produce(
    request: JobRequest,
    scratch: string,
    { signal, onProgress }: RunOptions,
  ): Promise<Produced> {
    const { timeoutSeconds, threads = this.options.threads } = request;
    // No timer could stop the calling thread.
    const isFree = !signal?.aborted && timeoutSeconds === undefined && (threads ?? 1) === 1;
    if (isFree && this.mayBlock() && this.fileBytes <= TINY_FILE_BYTES) {
      const produced = await this.here(runLocally, { request, scratch, maxWork: TINY_WORK });
      if (produced) return produced;
    }
    signal?.throwIfAborted();
    const stop = new AbortController();
    const forward = (): void => stop.abort(signal?.reason);
    signal?.addEventListener('abort', forward);
    const timer = timeoutSeconds && startTimeLimit(timeoutSeconds, (error) => stop.abort(error));
    try {
      const job = { request, scratch, maxWork: Number.POSITIVE_INFINITY };
      return (await this.onPool(runLocally, job, { signal: stop.signal, onProgress })) as Produced;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', forward);
    }
  }

  private mayBlock(): boolean {
    return Boolean(this.options.blocking && !this.options.pool && !this.runner);
  }

  private here<Input, Output>(
    task: Task<Input, Output, TaskContext>,
    input: Input,
  ): Promise<Awaited<Output>> {
    const answer = perform({ task, input, supply: this.supply }, this.memory, new Crew());
    return this.namingFile(answer.then(outputOf) as Promise<Awaited<Output>>);
  }

  private async onPool<Input, Output>(
    task: Task<Input, Output, TaskContext>,
    input: Input,
    options: RunOptions,
  ): Promise<Awaited<Output>> {
    this.runner ??= import('./runner.ts').then(
      ({ Runner }) => new Runner(withDefaults(this.options), 1, this.options.pool),
    );
    return this.namingFile((await this.runner).run(task, input, this.supply, options));
  }

  private namingFile<Output>(output: Promise<Output>): Promise<Output> {
    return output.catch((error) => {
      const file = error instanceof FaultlineError && this.supply.locations[Reflect.get(error, 'upload')];
      throw typeof file === 'string' ? Object.assign(error, { file }) : error;
    });
  }
}

function sizeOf(path: string): number {
  let cause = 'it is a directory';
  try {
    accessSync(path, constants.R_OK);
    const stats = statSync(path);
    if (!stats.isDirectory()) return stats.size;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    cause = { ENOENT: 'there is no such file', EACCES: 'permission is denied' }[`${code}`] ?? `${code}`;
  }
  throw Object.assign(inputError('unreadable-file', `Cannot read the file: ${cause}.`), { file: path });
}

function memoryWithoutLimit(): Memory {
  const kept = new Map<string, unknown>();
  const remember = <Value>(key: string, make: () => Value): Value => {
    if (!kept.has(key)) kept.set(key, make());
    return kept.get(key) as Value;
  };
  return { upload: remember, job: remember };
}

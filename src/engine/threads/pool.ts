import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { shared } from '../../common/arrays.ts';
import { FaultlineError } from '../../common/errors.ts';
import { type Crew, type Ending, FAILED, type LeaderMessage, type Offer, SEAT } from './crew.ts';
import type { Task, TaskAddress } from './task.ts';

export interface PoolOptions {
  /** The most threads that work on one job. Default: all cores. */
  threads?: number;
  /** How many `run` calls proceed at once; further ones queue. Each has a thread of its own to lead it. */
  leaders?: number;
  /** The limit on each thread's JavaScript heap. */
  heapMb?: number;
  /** Lets the threads give way to the event loop, where the system allows, so that a busy server still answers. */
  yielding?: boolean;
}

export interface RunOptions {
  /** Stops the task; `run` then rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: number) => void;
}

/** What a thread needs to lead a job. */
export interface Assignment {
  task: TaskAddress;
  input: unknown;
  threads: number;
  stop: Int32Array;
  port: MessagePort;
}

/** How long a stopped task has to reach a checkpoint before its thread is ended. */
const STOP_GRACE_MS = 500;
const IDLE_TIMEOUT_MS = 60_000;

/** The worker threads. Helpers never take more than `threads - 1` of them, so a leader always finds one. */
export class Pool {
  readonly threads: number;
  private readonly piscina: Piscina;
  private readonly offers: Offer[] = [];
  private helping = 0;

  constructor({ threads = availableParallelism(), leaders = 1, heapMb, yielding }: PoolOptions = {}) {
    this.threads = threads;
    this.piscina = new Piscina({
      filename: createRequire(import.meta.url).resolve('#workers/thread'),
      minThreads: threads,
      maxThreads: threads - 1 + leaders,
      idleTimeout: IDLE_TIMEOUT_MS,
      resourceLimits: heapMb ? { maxOldGenerationSizeMb: heapMb } : undefined,
      // The process's own flags may not suit a thread: `--input-type`, or a loader.
      execArgv: [],
      // A thread that waits on an atomic never turns its event loop, so the ports that it closes are never freed.
      atomics: 'disabled',
      niceIncrement: yielding ? 5 : 0,
      recordTiming: false,
    });
    // An idle thread that dies is replaced, and no job is the worse for it.
    this.piscina.on('error', () => {});
  }

  /** Runs `task` on a thread of the pool, as the leader of a crew. */
  async run<Input, Output>(
    { module, name }: Task<Input, Output, Crew>,
    input: Input,
    { signal, onProgress }: RunOptions = {},
  ): Promise<Awaited<Output>> {
    signal?.throwIfAborted();
    const { port1, port2: port } = new MessageChannel();
    port1.on('message', (message: LeaderMessage) =>
      'progress' in message ? onProgress?.(message.progress) : this.dispatch(message.offers),
    );
    const stop = shared(Int32Array, 1);
    const kill = new AbortController();
    let grace: NodeJS.Timeout | undefined;
    const onAbort = (): void => {
      Atomics.store(stop, 0, 1);
      grace = setTimeout(() => kill.abort(), STOP_GRACE_MS);
    };
    signal?.addEventListener('abort', onAbort);
    try {
      const assignment: Assignment = { task: { module, name }, input, threads: this.threads, stop, port };
      const options = { name: 'lead', transferList: [port], signal: signal && kill.signal };
      const ending: Ending<Awaited<Output>> = await this.piscina.run(assignment, options).catch(threadEnding);
      signal?.throwIfAborted();
      if ('error' in ending) throw new FaultlineError(ending.error);
      return ending.output;
    } finally {
      // If the leader died, this releases its helpers.
      Atomics.store(stop, 0, 1);
      clearTimeout(grace);
      signal?.removeEventListener('abort', onAbort);
      port1.close();
    }
  }

  /** Ends every thread, and with them any running task. */
  async close(): Promise<void> {
    for (const { port } of this.offers.splice(0)) port.close();
    await this.piscina.destroy();
  }

  private dispatch(offers: Offer[] = []): void {
    this.offers.push(...offers);
    while (this.offers.length > 0 && this.helping < this.threads - 1) {
      const offer = this.offers.shift() as Offer;
      if (Atomics.load(offer.seats, offer.index) === SEAT.offered) void this.help(offer);
      else offer.port.close();
    }
  }

  private async help(offer: Offer): Promise<void> {
    const { seats, index, port } = offer;
    this.helping++;
    try {
      await this.piscina.run(offer, { name: 'help', transferList: [port] });
    } catch {
      // The thread died. If it had taken its seat, the others must stop waiting for what it claimed.
      if (Atomics.compareExchange(seats, index, SEAT.working, SEAT.died) === SEAT.working) {
        Atomics.store(seats, FAILED, 1);
        Atomics.notify(seats, index);
      }
    }
    this.helping--;
    this.dispatch();
  }
}

function threadEnding({ code, message }: NodeJS.ErrnoException): Ending<never> {
  return code === 'ERR_WORKER_OUT_OF_MEMORY'
    ? { error: { kind: 'limit', code: 'out-of-memory', detail: 'The job ran past its memory limit.' } }
    : { error: { kind: 'failure', code: 'thread-died', detail: `A worker thread died (${message}).` } };
}

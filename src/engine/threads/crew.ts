/**
 * A job runs on one thread, its leader, which offers shared work to the pool's idle threads and then starts on
 * that work itself. Whoever turns up claims pieces from atomic counters. The leader waits only for threads that
 * did turn up, so any number of threads finishes a job, and two jobs cannot deadlock the pool.
 */
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { shared } from '../../common/arrays.ts';
import { type ErrorData, FaultlineError, toErrorData } from '../../common/errors.ts';
import { loadTask, type Task, type TaskAddress } from './task.ts';

/** One thread's place in shared work. */
export interface Seat {
  /** 0 is the leader. Any other seat may stay empty, so work is claimed and never assigned. */
  index: number;
  /** Throws once the job is cancelled or another seat has failed. Call it often, and whenever waiting. */
  checkpoint(): void;
  /** Reports how much of the shared work is done, from 0 to 1. Only the leader's reports are passed on. */
  progress(progress: number): void;
}

/** What a seat's cell in `Offer.seats` holds. */
export const SEAT = { offered: 0, working: 1, left: 2, died: 3 };

/** Cell 0 of `Offer.seats`, which is the leader's, says whether any seat has failed. */
export const FAILED = 0;

/** A seat on offer. The work waits in `port`, so that the main thread never unpacks it. */
export interface Offer {
  task: TaskAddress;
  index: number;
  seats: Int32Array;
  stop: Int32Array;
  port: MessagePort;
}

/** From a leader to the main thread. */
export type LeaderMessage = { offers: Offer[] } | { progress: number };

/** How a task ended, as data. */
export type Ending<Output> = { output: Output } | { error: ErrorData };

/** What ties a leader to its pool. */
export interface CrewLink {
  threads: number;
  /** Becomes 1 when the job is to stop. */
  stop: Int32Array;
  send(message: LeaderMessage, transfer?: MessagePort[]): void;
}

const PROGRESS_INTERVAL_MS = 50;
const STOPPED: ErrorData = { kind: 'failure', code: 'cancelled', detail: 'The job was stopped.' };
const DIED: ErrorData = {
  kind: 'failure',
  code: 'thread-died',
  detail: 'A worker thread died during the job.',
};

/** The threads that a job may use, as its leader sees them. */
export class Crew {
  private readonly link: CrewLink;
  private reportedAt = 0;

  /** With no link, the calling thread works alone. */
  constructor(link: CrewLink = { threads: 1, stop: shared(Int32Array, 1), send() {} }) {
    this.link = link;
  }

  get threads(): number {
    return this.link.threads;
  }

  /** Throws once the job is cancelled. */
  checkpoint(): void {
    if (Atomics.load(this.link.stop, 0)) throw new FaultlineError(STOPPED);
  }

  /** Reports how much of the work is done, from 0 to 1. It is cheap enough to call often. */
  progress(progress: number): void {
    const now = performance.now();
    if (now - this.reportedAt < PROGRESS_INTERVAL_MS) return;
    this.reportedAt = now;
    this.link.send({ progress });
  }

  /** The same threads for one stage of a job, whose progress from 0 to 1 is reported as `from` to `to`. */
  stage(from: number, to: number, threads = this.threads): Crew {
    return new Crew({
      threads: Math.min(threads, this.threads),
      stop: this.link.stop,
      send: (message, transfer) =>
        'progress' in message
          ? this.progress(from + (to - from) * message.progress)
          : this.link.send(message, transfer),
    });
  }

  /**
   * Runs `task` here and on up to `seats - 1` idle threads, and returns the output of each seat that was taken.
   * `input` is cloned for each, so keep its bulk in shared memory.
   */
  together<Input, Output>(task: Task<Input, Output, Seat>, input: Input, seats = this.threads): Output[] {
    const shift = new Shift<Output>(this, this.link, task, input, seats);
    let output: Output;
    try {
      output = task.run(input, shift.leader);
    } catch (error) {
      return shift.end({ error: toErrorData(error) }, error);
    }
    return shift.end({ output });
  }

  /** `together` for an asynchronous task. */
  async togetherAsync<Input, Output>(
    task: Task<Input, Promise<Output>, Seat>,
    input: Input,
    seats = this.threads,
  ): Promise<Output[]> {
    const shift = new Shift<Output>(this, this.link, task, input, seats);
    return task.run(input, shift.leader).then(
      (output) => shift.end({ output }),
      (error) => shift.end({ error: toErrorData(error) }, error),
    );
  }
}

/** One round of shared work. */
class Shift<Output> {
  readonly leader: Seat;
  private readonly seats: Int32Array;
  private readonly ports: MessagePort[] = [];

  constructor(
    crew: Crew,
    { threads, stop, send }: CrewLink,
    { module, name }: TaskAddress,
    input: unknown,
    seats: number,
  ) {
    this.seats = shared(Int32Array, Math.max(1, Math.min(seats, threads)));
    this.leader = {
      ...seatOf({ index: 0, seats: this.seats, stop }),
      progress: (done) => crew.progress(done),
    };
    const offers: Offer[] = [];
    for (let index = 1; index < this.seats.length; index++) {
      const { port1, port2 } = new MessageChannel();
      port1.postMessage(input);
      this.ports.push(port1);
      offers.push({ task: { module, name }, index, seats: this.seats, stop, port: port2 });
    }
    if (offers.length > 0)
      send(
        { offers },
        offers.map(({ port }) => port),
      );
  }

  /** Withdraws the empty seats and waits for the others. Throws the first true cause of a failure. */
  end(own: Ending<Output>, thrown?: unknown): Output[] {
    if ('error' in own) Atomics.store(this.seats, FAILED, 1);
    const endings = [own];
    for (const [position, port] of this.ports.splice(0).entries()) {
      const index = position + 1;
      Atomics.compareExchange(this.seats, index, SEAT.offered, SEAT.left);
      while (Atomics.load(this.seats, index) === SEAT.working) Atomics.wait(this.seats, index, SEAT.working);
      const ending =
        Atomics.load(this.seats, index) === SEAT.died ? { error: DIED } : receiveMessageOnPort(port)?.message;
      if (ending) endings.push(ending);
      port.close();
    }
    const errors = endings.flatMap((ending) => ('error' in ending ? [ending.error] : []));
    const cause = errors.find(({ code }) => code !== STOPPED.code) ?? errors[0];
    if (cause) throw 'error' in own && cause === own.error ? thrown : new FaultlineError(cause);
    return endings.flatMap((ending) => ('output' in ending ? [ending.output] : []));
  }
}

function seatOf({ index, seats, stop }: Pick<Offer, 'index' | 'seats' | 'stop'>): Seat {
  return {
    index,
    progress() {},
    checkpoint() {
      if (Atomics.load(stop, 0) || Atomics.load(seats, FAILED)) throw new FaultlineError(STOPPED);
    },
  };
}

/** Takes a seat, unless the leader has finished in the meantime. */
export async function takeSeat(offer: Offer): Promise<void> {
  const { seats, index, port } = offer;
  const task = await loadTask(offer.task);
  if (Atomics.compareExchange(seats, index, SEAT.offered, SEAT.working) === SEAT.offered) {
    try {
      port.postMessage({ output: await task.run(receiveMessageOnPort(port)?.message, seatOf(offer)) });
    } catch (error) {
      port.postMessage({ error: toErrorData(error) });
      Atomics.store(seats, FAILED, 1);
    }
    Atomics.store(seats, index, SEAT.left);
    Atomics.notify(seats, index);
  }
  port.close();
}

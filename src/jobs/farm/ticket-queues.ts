import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { queueName, SIZES, type Size } from './protocol.ts';
import { connectRedis } from './redis.ts';

export interface Offer {
  ticket: string;
  size: Size;
  priority: number;
}

/** BullMQ starts the lowest number first, and takes 0 for "none". This turns the highest priority into 1. */
const PRIORITY_BASE = 101;

/** The server's end of the two BullMQ queues. */
export class TicketQueues {
  private readonly redis: Redis;
  private readonly farmId: string;
  private readonly log: Logger;
  private readonly queues = new Map<Size, Queue>();

  /** `onReady` is called whenever Redis is back, perhaps with nothing in it. */
  constructor(url: string, farmId: string, log: Logger, onReady: () => void) {
    this.redis = connectRedis(url, { enableOfflineQueue: false, maxRetriesPerRequest: 1 }, log).on(
      'ready',
      onReady,
    );
    this.farmId = farmId;
    this.log = log;
  }

  get connected(): boolean {
    return this.redis.status === 'ready';
  }

  /** Adds the tickets that Redis does not hold already. It may fail, as the caller offers them again in time. */
  offer(offers: readonly Offer[]): void {
    if (!this.connected) return;
    for (const size of SIZES) {
      const messages = offers
        .filter((offer) => offer.size === size)
        .map(({ ticket, priority }) => ({
          name: 'ticket',
          data: {},
          opts: {
            jobId: ticket,
            priority: PRIORITY_BASE - priority,
            removeOnComplete: true,
            removeOnFail: true,
          },
        }));
      if (messages.length === 0) continue;
      this.queue(size)
        .addBulk(messages)
        .catch(({ message }) => {
          this.log.warn({ cause: message }, 'cannot offer work to the farm');
          // A queue that lost Redis while it was opening stays broken.
          this.queues.delete(size);
        });
    }
  }

  close(): void {
    this.redis.disconnect();
  }

  private queue(size: Size): Queue {
    const options = { connection: this.redis, streams: { events: { maxLen: 100 } } };
    const queue =
      this.queues.get(size) ?? new Queue(queueName(this.farmId, size), options).on('error', () => {});
    this.queues.set(size, queue);
    return queue;
  }
}

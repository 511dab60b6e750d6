import { LRUCache } from 'lru-cache';
import { Pool, type RunOptions } from '../engine/threads/pool.ts';
import type { Task } from '../engine/threads/task.ts';
import type { RunnerSettings } from './settings.ts';
import type { Supply } from './thread/inputs.ts';
import { type Packed, packedBytes } from './thread/pack.ts';
import { outputOf } from './thread/perform.ts';
import { supplied } from './thread/supplied.ts';
import type { TaskContext } from './thread/tasks.ts';

/** With less, a thread could not load its code. */
const MIN_HEAP_MB = 128;

/** The thread pool, with a cache of the compiled netlists and parsed files that its threads share. */
export class Runner {
  private readonly pool: Pool;
  private readonly cache: LRUCache<string, Packed>;
  private readonly threadCacheBytes: number;

  /** `leaders` is the most tasks that will run at once. With several, the event loop has requests to answer. */
  constructor({ threads, cacheBytes, maxMemoryBytes }: RunnerSettings, leaders: number, pool?: Pool) {
    this.pool =
      pool ??
      new Pool({
        threads,
        leaders,
        yielding: leaders > 1,
        heapMb: Math.max(MIN_HEAP_MB, Math.floor(maxMemoryBytes / 2 ** 20)),
      });
    // Half of the budget is shared, and the threads divide the rest for what they hold unpacked.
    this.cache = new LRUCache({
      maxSize: Math.max(1, Math.floor(cacheBytes / 2)),
      sizeCalculation: packedBytes,
    });
    this.threadCacheBytes = Math.floor(cacheBytes / 2 / (threads - 1 + leaders));
  }

  /** The bytes in the shared cache. */
  get cacheBytes(): number {
    return this.cache.calculatedSize;
  }

  async run<Input, Output>(
    { module, name }: Task<Input, Output, TaskContext>,
    input: Input,
    supply: Supply,
    options?: RunOptions,
  ): Promise<Awaited<Output>> {
    const packed: Record<string, Packed> = {};
    for (const id of Object.keys(supply.sources.uploads)) {
      const known = this.cache.get(id);
      if (known) packed[id] = known;
    }
    const order = { task: { module, name }, input, supply, packed, cacheBytes: this.threadCacheBytes };
    const { answer, fresh } = await this.pool.run(supplied, order, options);
    for (const [id, upload] of Object.entries(fresh)) this.cache.set(id, upload);
    return outputOf(answer) as Awaited<Output>;
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}

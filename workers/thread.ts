/** The entry point of every pool thread: it leads a job, or helps another thread's. */
import { toErrorData } from '../src/common/errors.ts';
import { Crew, type Ending, type Offer, takeSeat } from '../src/engine/threads/crew.ts';
import type { Assignment } from '../src/engine/threads/pool.ts';
import { reclaim } from '../src/engine/threads/reclaim.ts';
import { loadTask } from '../src/engine/threads/task.ts';

export async function lead({ task, input, threads, stop, port }: Assignment): Promise<Ending<unknown>> {
  const crew = new Crew({ threads, stop, send: (message, transfer) => port.postMessage(message, transfer) });
  try {
    return { output: await (await loadTask(task)).run(input, crew) };
  } catch (error) {
    return { error: toErrorData(error) };
  } finally {
    port.close();
    reclaim();
  }
}

export async function help(offer: Offer): Promise<void> {
  await takeSeat(offer);
  reclaim();
}

export default lead;

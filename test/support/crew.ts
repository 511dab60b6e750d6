import { shared } from '../../src/common/arrays.ts';
import { Crew } from '../../src/engine/threads/crew.ts';
import { Pool } from '../../src/engine/threads/pool.ts';

/** A real pool whose crew the test's own thread leads, so that a test can call the engine directly. */
export function openCrew(threads) {
  const pool = new Pool({ threads });
  const stop = shared(Int32Array, 1);
  const crew = new Crew({ threads, stop, send: ({ offers }) => pool.dispatch(offers) });
  return {
    pool,
    /** Runs `work` once the helpers are idle: the leader blocks this thread, so the pool hears of them only in between. */
    async lead(work) {
      while (pool.helping > 0 || pool.piscina.idleThreads < threads)
        await new Promise((done) => setTimeout(done, 2));
      return work(crew);
    },
    close: () => pool.close(),
  };
}

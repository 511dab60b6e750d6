/**
 * Shared memory is freed only after every thread that saw it has collected its garbage, and an idle thread never
 * does. So a thread counts the shared bytes that it has dropped, and collects between tasks once they add up.
 */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const THRESHOLD_BYTES = 128 << 20;
let dropped = 0;
let collect: (() => void) | undefined;

/** Notes that this thread is done with `bytes` of shared memory. */
export function noteGarbage(bytes: number): void {
  dropped += bytes;
}

export function reclaim(): void {
  if (dropped < THRESHOLD_BYTES) return;
  dropped = 0;
  setFlagsFromString('--expose-gc');
  collect ??= runInNewContext('gc') as () => void;
  collect();
}

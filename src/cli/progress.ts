const WIDTH = 30;

/** A short job shows nothing. */
const QUIET_MS = 300;

/** Runs `work`. On a terminal it gets a callback that draws a bar on standard error, which is wiped in the end. */
export async function withProgress<Value>(
  work: (onProgress?: (progress: number) => void) => Promise<Value>,
): Promise<Value> {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return work();
  const start = performance.now();
  const draw = (line: string): boolean => stderr.write(`\r${line}\x1b[K`);
  let progress = 0;
  try {
    return await work((reported) => {
      progress = Math.max(progress, reported);
      const elapsed = performance.now() - start;
      if (elapsed < QUIET_MS) return;
      const bar = '█'.repeat(Math.floor(progress * WIDTH)).padEnd(WIDTH, '░');
      draw(`${bar} ${String(Math.floor(progress * 100)).padStart(3)} %  ${(elapsed / 1000).toFixed(1)} s`);
    });
  } finally {
    draw('');
  }
}

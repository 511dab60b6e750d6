/**
 * Starts programs for the benchmark. If the benchmark forked itself, the system would write-protect all its
 * memory, and the next job timed would pay for a fault on every page.
 */
import { spawnSync } from 'node:child_process';

export interface Launch {
  command: string[];
  cwd?: string;
}

export interface Launched {
  stdout: string;
  stderr: string;
  wallMs: number;
}

process.on('message', ({ command: [program, ...args], cwd }: Launch) => {
  const started = performance.now();
  const { stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: 'utf8', maxBuffer: 1 << 30 });
  const launched: Launched = {
    stdout,
    stderr: error?.message ?? stderr,
    wallMs: performance.now() - started,
  };
  process.send?.(launched);
});

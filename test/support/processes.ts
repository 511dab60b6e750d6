/** Real processes on loopback, for the tests and the load benchmark. */
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const FAULTLINE = [
  process.execPath,
  fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url)),
];

const KEPT_OUTPUT = 1 << 16;

export class Child {
  readonly process: ChildProcessWithoutNullStreams;
  /** The exit status, or the signal that ended it. */
  readonly ended: Promise<number | string>;
  /** The end of what it has written, on either stream. */
  output = '';

  constructor([command, ...args]: string[], env: Record<string, string> = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('FAULTLINE_'));
    this.process = spawn(command, args, { env: { ...Object.fromEntries(inherited), ...env } });
    this.ended = once(this.process, 'close').then(([status, signal]) => status ?? signal);
    for (const stream of [this.process.stdout, this.process.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        this.output += text;
        if (this.output.length > 2 * KEPT_OUTPUT) this.output = this.output.slice(-KEPT_OUTPUT);
      });
    }
  }

  /** Waits for the process to write something that matches. */
  says(pattern: RegExp): Promise<RegExpExecArray> {
    return until(() => {
      const match = pattern.exec(this.output);
      if (!match && this.process.exitCode !== null)
        throw new Error(`The process ended with:\n${this.output}`);
      return match;
    });
  }

  stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<number | string> {
    this.process.kill(signal);
    return this.ended;
  }
}

/** The first truthy answer of `probe`. */
export async function until<Value>(
  probe: () => Value | Promise<Value>,
  intervalMs = 10,
): Promise<NonNullable<Value>> {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await sleep(intervalMs)) {
    const value = await probe();
    if (value) return value;
  }
  throw new Error(`This never came true: ${probe}`);
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A Redis that keeps nothing over a restart. */
export function redisCommand(port: number): string[] {
  return ['redis-server', '--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--appendonly', 'no'];
}

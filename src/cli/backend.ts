/** Where a command's work is done: in this process, or on a server. Commands see no difference. */
import type { Readable } from 'node:stream';
import { type Command, Option } from 'commander';
import type { UploadKindName, UploadOptions } from '../jobs/service.ts';
import type { DownloadName } from '../report/downloads.ts';
import { onStopSignal } from './signals.ts';
import { httpUrl, integer } from './values.ts';

export interface FinishedJob {
  id: string;
  result: object;
}

export interface Backend {
  /** Takes a file's path or content, and gives the id by which requests name it. */
  add(kind: UploadKindName, file: string | Uint8Array, options?: UploadOptions): Promise<string>;
  /** Runs a job of any kind. It rejects unless the job succeeds. */
  run(request: object, onProgress?: (progress: number) => void): Promise<FinishedJob>;
  /** What `GET /v1/{name}` gives, with `id` for its `:id` and `parameters` for its query. With a `body`, it is a POST. */
  download(name: DownloadName, id: string, parameters: object, body?: Uint8Array): Promise<Readable>;
  /** Ends any job that is still running, and removes temporary files. */
  close(): Promise<void>;
}

export interface BackendFlags {
  server?: string;
  token?: string;
  threads?: number;
}

/** Gives a command `--server` and `--token`. */
export function addServerFlags(command: Command): Command {
  return command
    .optionsGroup('Where to run:')
    .option('--server <URL>', 'on this server, not in this process', httpUrl)
    .addOption(new Option('--token <TOKEN>', "one of the server's tokens").env('FAULTLINE_TOKEN'));
}

/** Gives a command those two, and `--threads`. */
export function addBackendFlags(command: Command): Command {
  return addServerFlags(command).option(
    '--threads <N>',
    'the most threads to use (default: all cores)',
    integer(1, 4096),
  );
}

/** Runs `use` with the backend that the flags choose. Only that one is loaded. `files` are the main inputs. */
export async function withBackend<Value>(
  flags: BackendFlags & { files?: string[] },
  use: (backend: Backend) => Promise<Value>,
): Promise<Value> {
  const backend = flags.server
    ? (await import('./remote-backend.ts')).remoteBackend(flags.server, flags.token)
    : await (await import('./local-backend.ts')).localBackend(flags.threads, flags.files ?? []);
  let closed: Promise<void> | undefined;
  onStopSignal(async (signal) => {
    // A shell ends its loop only if its child dies of the signal.
    closed ??= backend.close().finally(() => process.removeAllListeners(signal).kill(process.pid, signal));
  });
  try {
    return await use(backend);
  } finally {
    closed ??= backend.close();
    await closed;
  }
}

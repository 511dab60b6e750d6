import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { FaultlineError } from '../common/errors.ts';
import type { UploadKindName } from '../jobs/service.ts';
import { hasEnded, type Job, type Upload } from '../store/records.ts';
import type { Backend, FinishedJob } from './backend.ts';
import { Client } from './client.ts';

const COLLECTIONS: Record<UploadKindName, string> = {
  netlist: 'v1/netlists',
  library: 'v1/libraries',
  patterns: 'v1/patterns',
  'fault-list': 'v1/fault-lists',
  defects: 'v1/defects',
};

/** Seconds that one request waits for a job's end: briefly while progress is shown. */
const WAIT = { shown: 0.2, unseen: 20 };

export function remoteBackend(server: string, token?: string): Backend {
  const client = new Client(server, token);
  let running: Promise<Job> | undefined;

  async function follow(submitted: Job, onProgress?: (progress: number) => void): Promise<Job> {
    const query = { wait: onProgress ? WAIT.shown : WAIT.unseen };
    let job = submitted;
    while (!hasEnded(job.state)) {
      onProgress?.(job.progress);
      job = await client.json({ path: `v1/jobs/${job.id}`, query });
    }
    return job;
  }

  async function run(request: object, onProgress?: (progress: number) => void): Promise<FinishedJob> {
    const headers = { 'content-type': 'application/json', 'idempotency-key': randomUUID() };
    running = client.json<Job>({
      method: 'POST',
      path: 'v1/jobs',
      headers,
      body: () => JSON.stringify(request),
    });
    const job = await follow(await running, onProgress).finally(() => {
      running = undefined;
    });
    if (job.state === 'succeeded') return { id: job.id, result: job.result as object };
    throw new FaultlineError(
      job.error ?? { kind: 'failure', code: 'cancelled', detail: 'The job was cancelled.' },
    );
  }

  return {
    async add(kind, file, options = {}) {
      const query = { ...options, libraries: undefined, library: Reflect.get(options, 'libraries') };
      const body = () => (typeof file === 'string' ? createReadStream(file) : file);
      return (await client.json<Upload>({ method: 'POST', path: COLLECTIONS[kind], query, body })).id;
    },

    run,

    download(name, id, query, body) {
      const path = `v1/${name.replace(':id', () => encodeURIComponent(id))}`;
      return client.stream({ path, query, ...(body && { method: 'POST', body: () => body }) });
    },

    async close() {
      const job = await running?.catch(() => undefined);
      if (job) await client.json({ method: 'POST', path: `v1/jobs/${job.id}/cancel` }).catch(() => {});
    },
  };
}

import { statSync } from 'node:fs';
import type { JobRequest } from '../jobs/kinds/schemas.ts';
import type { Backend } from './backend.ts';

/** Smaller files are graded on the main thread before another could start. */
const POOL_FILE_BYTES = 1 << 18;

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    return 0;
  }
}

/** If `files` are large, the threads start first, and load their modules while this one loads its own. */
export async function localBackend(threads: number | undefined, files: string[]): Promise<Backend> {
  const needsPool =
    (threads ?? 1) > 1 || files.reduce((sum, path) => sum + sizeOf(path), 0) > POOL_FILE_BYTES;
  const pool = needsPool ? new (await import('../engine/threads/pool.ts')).Pool({ threads }) : undefined;
  const { LocalRunner } = await import('../jobs/local.ts');
  const local = new LocalRunner({ threads, pool, blocking: true });
  return {
    add: async (kind, file, options) => local.add(kind, file, options),
    run: (request, onProgress) => local.run(request as JobRequest, { onProgress }),
    async download(name, id, parameters, body) {
      const { DOWNLOADS } = await import('../report/downloads.ts');
      return (await DOWNLOADS[name].open(local, id, { ...parameters, body })).content;
    },
    close: () => local.close(),
  };
}

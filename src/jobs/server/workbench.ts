import { FaultlineError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import type { RunOptions } from '../../engine/threads/pool.ts';
import type { Task } from '../../engine/threads/task.ts';
import type { Job } from '../../store/records.ts';
import type { Store } from '../../store/store.ts';
import type { UploadSource } from '../../store/upload-table.ts';
import { Runner } from '../runner.ts';
import { type Limits, limitsOf, type ServiceSettings, smallJobSlots } from '../settings.ts';
import { type Catalogue, filesOf, type JobSource, type Sources } from '../thread/sources.ts';
import type { TaskContext } from '../thread/tasks.ts';
import { UPLOAD_KINDS, type UploadKindName } from '../uploads/index.ts';
import { Lane } from './lane.ts';

const MAX_LANE_WIDTH = 4;

export function notFound(noun: string, id: string): FaultlineError {
  const detail = `There is no ${noun} with the id ${quote(id)}. It may have been deleted, or have expired.`;
  return new FaultlineError({ kind: 'missing', code: 'not-found', detail });
}

/** Runs tasks on what the store holds. */
export class Workbench implements Catalogue {
  /** Each sort of request has threads of its own, so that none waits for another sort or for a job. */
  readonly lanes: Record<'uploads' | 'checks' | 'queries', Lane>;
  readonly limits: Limits;
  readonly runner: Runner;
  private readonly store: Store;

  constructor(store: Store, settings: ServiceSettings) {
    const width = Math.min(MAX_LANE_WIDTH, smallJobSlots(settings));
    this.lanes = { uploads: new Lane(width), checks: new Lane(width), queries: new Lane(width) };
    this.limits = limitsOf(settings);
    const jobs = smallJobSlots(settings) + settings.threads;
    this.runner = new Runner(settings, jobs + width * Object.keys(this.lanes).length);
    this.store = store;
  }

  upload(kind: UploadKindName, id: string): UploadSource {
    const source = this.store.uploads.source(id);
    if (source?.kind !== kind) throw notFound(UPLOAD_KINDS[kind].noun, id);
    return source;
  }

  job(id: string): JobSource {
    const job = this.store.jobs.get(id);
    if (!job) throw notFound('job', id);
    if (!job.result) throw noResult(job);
    const needs = this.store.needs
      .of(id)
      .map((needed) => ({ kind: this.store.uploads.source(needed)?.kind as UploadKindName, id: needed }));
    return { request: job.request, result: job.result, artifacts: this.store.blobs.filesOf(id), needs };
  }

  /** The sources' files stay on the disk until the task ends. `staged` has the paths of any not yet stored. */
  run<Input, Output>(
    task: Task<Input, Output, TaskContext>,
    input: Input,
    sources: Sources,
    { staged, ...options }: RunOptions & { staged?: Record<string, string> } = {},
  ): Promise<Awaited<Output>> {
    const { blobs } = this.store;
    const hashes = filesOf(sources);
    const locations = { ...Object.fromEntries(hashes.map((hash) => [hash, blobs.path(hash)])), ...staged };
    return blobs.holding(hashes, () =>
      this.runner.run(task, input, { sources, locations, limits: this.limits }, options),
    );
  }
}

function noResult({ id, state }: Job): FaultlineError {
  const waiting = state === 'queued' || state === 'running';
  return new FaultlineError({
    kind: 'conflict',
    code: waiting ? 'not-ready' : 'no-result',
    detail: waiting
      ? `Job ${id} is still ${state}. Wait for it to end.`
      : `Job ${id} ${state === 'failed' ? 'failed' : 'was cancelled'}, so it has no result. Submit it again.`,
  });
}

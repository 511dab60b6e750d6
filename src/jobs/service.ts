import type { Readable } from 'node:stream';
import type { Task } from '../engine/threads/task.ts';
import type { HashedFile, Job, JobFilter, JobState, Page, PageRequest, Upload } from '../store/records.ts';
import type { JobRequest } from './kinds/schemas.ts';

export type UploadKindName = 'netlist' | 'library' | 'patterns' | 'fault-list';

export interface UploadOptions {
  format?: string;
  name?: string;
  top?: string;
  libraries?: string[];
  blackBox?: boolean;
}

export interface Service {
  uploads: {
    stage(content: Readable): Promise<HashedFile>;
    discard(staged: HashedFile): Promise<void>;
    add(
      kind: UploadKindName,
      staged: HashedFile,
      options?: UploadOptions,
    ): Promise<{ created: boolean; upload: Upload }>;
    get(kind: UploadKindName, id: string): Upload;
    list(kind: UploadKindName, page: PageRequest): Page<Upload>;
    delete(kind: UploadKindName, id: string): Promise<void>;
  };
  jobs: {
    submit(
      request: JobRequest,
      options?: { idempotencyKey?: string },
    ): Promise<{ created: boolean; job: Job }>;
    get(id: string): Job;
    wait(id: string, seconds: number, signal?: AbortSignal): Promise<Job>;
    watch(id: string, signal?: AbortSignal): AsyncIterable<Job>;
    list(filter: JobFilter, page: PageRequest): Page<Job>;
    cancel(id: string): Promise<Job>;
    delete(id: string): Promise<void>;
    onEnd(listener: (job: Job) => void): void;
  };
  query<Input, Output>(
    job: string,
    task: Task<Input, Output, never>,
    input: Input,
    options?: { signal?: AbortSignal; other?: string },
  ): Promise<Awaited<Output>>;
  queryNetlist<Input, Output>(
    subject: { netlist: string; patterns?: string; mode?: 'scan' | 'sequential' },
    task: Task<Input, Output, never>,
    input: Input,
    options?: { signal?: AbortSignal },
  ): Promise<Awaited<Output>>;
  unready(): string | undefined;
  statistics(): { jobs: Record<JobState, number>; storeBytes: number; cacheBytes: number };
  drain(): Promise<void>;
  close(): Promise<void>;
}

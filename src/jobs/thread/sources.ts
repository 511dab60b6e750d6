import type { FileHashes } from '../../store/blobs.ts';
import type { UploadSource } from '../../store/upload-table.ts';
import { UPLOAD_KINDS, type UploadKindName } from '../uploads/index.ts';
import type { Reference } from './references.ts';

/** A job that has succeeded. */
export interface JobSource {
  request: object;
  result: object;
  artifacts: FileHashes;
  /** The uploads that it read. */
  needs: Reference[];
}

/** All that a task may read, by id. It is JSON that names files by hash, so it can travel to another machine. */
export interface Sources {
  uploads: Record<string, UploadSource>;
  jobs: Record<string, JobSource>;
}

/** Where uploads and jobs are looked up. Each method throws for one that cannot be used. */
export interface Catalogue {
  upload(kind: UploadKindName, id: string): UploadSource;
  job(id: string): JobSource;
}

/** The references, and all that they need in turn. */
export function gatherSources(catalogue: Catalogue, references: readonly Reference[]): Sources {
  const sources: Sources = { uploads: {}, jobs: {} };
  const pending = [...references];
  for (const reference of pending) {
    const { kind, id } = reference;
    if (kind === 'job') {
      const job = catalogue.job(id);
      const wanted = ([name]: [string, string]): boolean => reference.artifacts?.includes(name) ?? true;
      const artifacts = Object.fromEntries(Object.entries(job.artifacts).filter(wanted));
      sources.jobs[id] = { ...job, artifacts: { ...sources.jobs[id]?.artifacts, ...artifacts } };
      pending.push(...job.needs);
    } else if (sources.uploads[id]?.kind !== kind) {
      sources.uploads[id] = catalogue.upload(kind, id);
      pending.push(...(UPLOAD_KINDS[kind].needs?.(sources.uploads[id].options) ?? []));
    }
  }
  return sources;
}

/** The hash of every file of the sources. */
export function filesOf({ uploads, jobs }: Sources): string[] {
  const artifacts = Object.values(jobs).flatMap((job) => Object.values(job.artifacts));
  return [...new Set([...Object.values(uploads).map(({ file }) => file), ...artifacts])];
}

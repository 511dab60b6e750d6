/** What the store holds, as plain data. */
import type { ErrorData } from '../common/errors.ts';

export const JOB_STATES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'] as const;

export type JobState = (typeof JOB_STATES)[number];

export function hasEnded(state: JobState): boolean {
  return state !== 'queued' && state !== 'running';
}

/** A job as users see it. Times are in ISO 8601. */
export interface Job {
  id: string;
  kind: string;
  state: JobState;
  /** From 0 to 1. */
  progress: number;
  priority: number;
  labels: Record<string, string>;
  /** With its defaults filled in. */
  request: object;
  result?: object;
  error?: ErrorData;
  /** How often it was started. */
  attempts: number;
  createdAt: string;
  startedAt?: string;
  finishedAt?: string;
}

/** An upload as users see it. Its kind adds further fields, such as a netlist's `counts`. */
export interface Upload {
  id: string;
  format: string;
  warnings: string[];
  /** The size of the file, without gzip. */
  bytes: number;
  createdAt: string;
}

export interface JobFilter {
  state?: JobState[];
  kind?: string;
  netlist?: string;
  /** A job must have all of these. */
  labels?: Record<string, string>;
}

export interface PageRequest {
  offset: number;
  limit: number;
}

export interface Page<Item> {
  total: number;
  offset: number;
  items: Item[];
}

/** A file whose content is known by its SHA-256, in hexadecimal. */
export interface HashedFile {
  path: string;
  hash: string;
  bytes: number;
}

/** What a job is expected to take. */
export interface Estimate {
  patterns: number;
  /** In gates times patterns of plain stuck-at grading, or what takes as long. */
  work: number;
  memoryBytes: number;
  resultBytes: number;
  /** If the job can be cut into ranges of patterns: what their borders are multiples of, and the bytes each adds to the merge. */
  shards?: { alignment: number; bytes: number };
}

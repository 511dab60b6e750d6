import { availableParallelism, totalmem } from 'node:os';

/** What bounds one job or upload, wherever it runs. */
export interface Limits {
  /** The size of an upload, before and after gzip. */
  maxUploadBytes: number;
  /** Cells in a netlist, once flattened. */
  maxGates: number;
  maxPatterns: number;
  /** The estimated size of a job's stored result. */
  maxResultBytes: number;
  /** The estimated memory of a job, and of all that run at once. It also bounds each thread's heap. */
  maxMemoryBytes: number;
}

/** What a process needs to run jobs: a server or a farm worker. */
export interface RunnerSettings {
  threads: number;
  /** The memory for compiled netlists and parsed files. */
  cacheBytes: number;
  maxMemoryBytes: number;
}

export interface ServiceSettings extends Limits, RunnerSettings {
  dataDir: string;
  /** The time from a job's start to its end. */
  maxJobSeconds: number;
  maxQueuedJobs: number;
  /** How often a job is started before it is blamed for ending the process that ran it. */
  maxAttempts: number;
  /** The age at which finished jobs and unused uploads are removed. 0 keeps them. */
  retentionDays: number;
  /** The size of the stored files above which the oldest finished jobs and unused uploads are removed. 0: none. */
  maxStoreBytes: number;
  /** How long running jobs may go on after `close`. */
  drainSeconds: number;
  /** The work, in gates times patterns, above which a job is large; on a farm, also the least work of a shard. */
  largeJobWork: number;
  /** The Redis URL. With it, farm workers run the jobs. */
  redis?: string;
  /** How long a farm worker may be silent before its work is handed to another. */
  leaseSeconds: number;
}

const GIB = 2 ** 30;
const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);

export const DEFAULT_SETTINGS: ServiceSettings = {
  dataDir: 'faultline-data',
  threads: availableParallelism(),
  cacheBytes: Math.min(GIB, Math.floor(memory / 8)),
  maxUploadBytes: GIB,
  maxGates: 20_000_000,
  maxPatterns: 2 ** 30,
  maxResultBytes: 16 * GIB,
  maxMemoryBytes: Math.floor(memory * 0.75),
  maxJobSeconds: 86_400,
  maxQueuedJobs: 100_000,
  maxAttempts: 5,
  retentionDays: 30,
  maxStoreBytes: 100 * GIB,
  drainSeconds: 25,
  largeJobWork: 1e9,
  leaseSeconds: 15,
};

export function limitsOf({
  maxUploadBytes,
  maxGates,
  maxPatterns,
  maxResultBytes,
  maxMemoryBytes,
}: Limits): Limits {
  return { maxUploadBytes, maxGates, maxPatterns, maxResultBytes, maxMemoryBytes };
}

/** How many small jobs run side by side. */
export function smallJobSlots({ threads }: RunnerSettings): number {
  return Math.max(2, threads);
}

/** The defaults, with those of `settings` that are given. */
export function withDefaults<Settings extends object>(settings: Settings): ServiceSettings & Settings {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return { ...DEFAULT_SETTINGS, ...(Object.fromEntries(given) as Settings) };
}

import { VERSION } from '../../common/version.ts';
import type { FileHashes } from '../../store/blobs.ts';
import type { QueuedJob } from '../../store/job-table.ts';
import type { Estimate } from '../../store/records.ts';
import type { PatternRange } from '../kinds/kind.ts';
import type { ServiceSettings } from '../settings.ts';

const MAX_SHARDS = 128;

/** A shard sends back some bytes for every fault. With fewer patterns, that would outweigh simulating them. */
const MIN_SHARD_PATTERNS = 2048;

/** The most of the server's memory limit that a merge may take. */
const MERGE_MEMORY_SHARE = 1 / 4;

/** A job that has been offered to the farm. */
export interface FarmJob extends QueuedJob {
  pieces: Piece[];
  /** Set by the first claim. */
  signal?: AbortSignal;
}

/** What one worker does: a shard, or without `range` the whole job. */
export interface Piece {
  job: FarmJob;
  range?: PatternRange;
  progress: number;
  /** How many workers fell silent over it. */
  losses: number;
  /** The artifacts of a shard that has ended. */
  files?: FileHashes;
}

/** Even ranges of patterns, each with at least `largeJobWork` to do. None if the job is to travel whole. */
export function cutShards(
  { patterns, work, shards }: Estimate,
  { largeJobWork, maxMemoryBytes }: Pick<ServiceSettings, 'largeJobWork' | 'maxMemoryBytes'>,
): PatternRange[] {
  if (!shards) return [];
  const units = Math.ceil(patterns / shards.alignment);
  const count = Math.floor(
    Math.min(
      MAX_SHARDS,
      units,
      patterns / MIN_SHARD_PATTERNS,
      work / largeJobWork,
      (MERGE_MEMORY_SHARE * maxMemoryBytes) / shards.bytes,
    ),
  );
  if (count < 2) return [];
  const border = (index: number): number =>
    Math.min(patterns, shards.alignment * Math.floor((index * units) / count));
  return Array.from({ length: count }, (_, index) => ({
    first: border(index),
    count: border(index + 1) - border(index),
  }));
}

/** What the names of a shard's files begin with in the store. A server of another release ignores them. */
export function shardPrefix({ first, count }: PatternRange): string {
  return `shards/${VERSION}/${first}+${count}/`;
}

/** The job in pieces. `kept` are its files in the store: shards that ended before a restart are not run again. */
export function splitJob(queued: QueuedJob, ranges: PatternRange[], kept: FileHashes): FarmJob {
  const job: FarmJob = { ...queued, pieces: [] };
  if (ranges.length === 0) job.pieces.push({ job, progress: 0, losses: 0 });
  for (const range of ranges) {
    const prefix = shardPrefix(range);
    const names = Object.keys(kept).filter((name) => name.startsWith(prefix));
    const files =
      names.length > 0
        ? Object.fromEntries(names.map((name) => [name.slice(prefix.length), kept[name]]))
        : undefined;
    job.pieces.push({ job, range, progress: files ? 1 : 0, losses: 0, files });
  }
  return job;
}

/** What the nearest earlier shard that has ended passes on. A later one's would hide a fault's first pattern. */
export function carryFor(piece: Piece): string | undefined {
  const { pieces } = piece.job;
  return pieces.slice(0, pieces.indexOf(piece)).findLast(({ files }) => files?.carry)?.files?.carry;
}

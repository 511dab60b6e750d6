/** Decides how a run is cut up: the blocks of patterns, how many are in progress at once, and on how many threads. */
import { limitError } from '../common/errors.ts';
import { plural } from '../common/wording.ts';
import type { Program } from '../model/program.ts';
import { type ArenaShape, layOut, PATTERNS_IN_LINE } from './arena.ts';
import type { Span } from './block.ts';
import { MAX_MEMORY_BYTES } from './memory.ts';
import type { Partition } from './outcome.ts';

export interface PlanRequest {
  span: Span;
  threads: number;
  partition: Partition | 'auto';
  dropping: boolean;
  unknown: boolean;
  /** What the arena may take. */
  memoryBytes?: number;
}

export interface Plan extends ArenaShape {
  span: Span;
  blockCount: number;
  /** The first blocks are one line wide, then two, four and so on; there are this many of them. */
  shortBlocks: number;
  /** Whether a thread with no block of its own helps with another's regions. */
  sharing: boolean;
  partition: Partition;
}

/** Wider blocks spread the cost of each event over more patterns, until a cone's values outgrow the cache. */
const WIDEST_LINES = Number(process.env.LINES_ ?? 4);
/** Beyond this, blocks get narrower rather than the arena larger. */
const COMFORTABLE_BYTES = 1 << 30;
/** Nodes times lines of patterns that pay for waking one more thread: about a millisecond of work. */
const WORK_FOR_A_THREAD = 8000;

export function planRun(program: Program, request: PlanRequest): Plan {
  const { span, partition, dropping, unknown } = request;
  const lines = Math.max(1, Math.ceil(span.count / PATTERNS_IN_LINE));
  const worthwhile = Math.ceil((program.nodeCount * lines) / WORK_FOR_A_THREAD);
  let desks = partition === 'auto' ? Math.max(1, Math.min(request.threads, worthwhile)) : request.threads;
  if (partition === 'patterns') desks = Math.min(desks, lines);
  let widest = Math.min(WIDEST_LINES, partition === 'patterns' ? Math.ceil(lines / desks) : lines);
  let bays = partition === 'model' ? 1 : Math.min(desks, Math.ceil(lines / widest));

  const limit = Math.min(request.memoryBytes ?? MAX_MEMORY_BYTES, MAX_MEMORY_BYTES);
  const bytes = (): number =>
    layOut(program, { blockPatterns: widest * PATTERNS_IN_LINE, bays, desks, unknown }).bytes;
  while (bytes() > Math.min(limit, COMFORTABLE_BYTES) && widest > 1) widest--;
  while (bytes() > limit && desks > 1) {
    if (bays > 1) bays--;
    if (partition === 'patterns' || bays === 1) desks--;
  }
  if (bytes() > limit) {
    const megabytes = (count: number): string => plural(Math.ceil(count / 2 ** 20), 'MiB', 'MiB');
    throw limitError(
      'out-of-memory',
      `Simulating this circuit takes ${megabytes(bytes())}; the limit is ${megabytes(limit)}.`,
    );
  }

  // Most faults fall to the first few patterns, so dropping starts with short blocks.
  let shortBlocks = 0;
  while (dropping && 2 ** shortBlocks < widest && 2 ** (shortBlocks + 1) - 1 < lines) shortBlocks++;
  const rest = lines - (2 ** shortBlocks - 1);
  const rounds = Math.ceil(rest / (widest * bays));
  const blockCount =
    span.count === 0
      ? 0
      : shortBlocks + Math.min(rest, partition === 'patterns' ? rounds * bays : Math.ceil(rest / widest));
  return {
    span,
    blockCount,
    shortBlocks,
    blockPatterns: widest * PATTERNS_IN_LINE,
    bays,
    desks,
    unknown,
    sharing: partition !== 'patterns' && desks > 1,
    partition: partition === 'auto' ? (bays > 1 ? 'patterns' : 'model') : partition,
  };
}

/** The patterns of block `index`. After the short ones, blocks differ by at most one line. */
export function blockSpan({ span, blockCount, shortBlocks }: Plan, index: number): Span {
  const shortLines = 2 ** shortBlocks - 1;
  const rest = Math.ceil(span.count / PATTERNS_IN_LINE) - shortLines;
  const start = (block: number): number =>
    PATTERNS_IN_LINE *
    (block < shortBlocks
      ? 2 ** block - 1
      : shortLines + Math.floor(((block - shortBlocks) * rest) / (blockCount - shortBlocks)));
  return { first: span.first + start(index), count: Math.min(start(index + 1), span.count) - start(index) };
}

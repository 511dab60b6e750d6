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
  regionCount: number;
  dropping: boolean;
  blockCount: number;
  /**
   * Most faults fall to the first few patterns. So a run that drops them opens with this many short blocks, each
   * `GROWTH` times the last, and threads that share work finish one before they start the next.
   */
  shortBlocks: number;
  /** Whether a thread with no block of its own helps with another's regions. */
  sharing: boolean;
  partition: Partition;
}

/** The stages of a block that threads can share, in order. */
export const STAGE = { good: 0, stems: 1, rows: 2 };

/** Wider blocks spread the cost of each event over more patterns, until a cone's values outgrow the cache. */
const WIDEST_LINES = { counting: 10, dropping: 7 };
const GROWTH = 3;
/** Beyond this, blocks get narrower rather than the arena larger. */
const COMFORTABLE_BYTES = 1 << 30;
/** In the units of `threadsWorthWaking`: a few milliseconds of work, and what each thread must then get. */
const LEAST_SHARED_WORK = 20_000;
const WORK_FOR_A_THREAD = 2500;
/** A large circuit's block outgrows the cache, so a few threads do better sharing one than with one each. */
const NODES_FOR_A_THREAD = 25_000;
const LARGEST_TEAM = 4;
/** The stems of a chunk share one bound, so a chunk is large. But stems differ a thousandfold in cost, so a team needs many. */
const LARGEST_CHUNK = 256;
const CHUNKS_FOR_A_HELPER = 24;

export function planRun(program: Program, request: PlanRequest): Plan {
  const { span, partition, dropping } = request;
  const lines = Math.ceil(span.count / PATTERNS_IN_LINE);
  const shape = fitMemory(program, idealShape(program, request, Math.max(1, lines)), request);
  const { bays, desks } = shape;
  const widest = shape.blockPatterns / PATTERNS_IN_LINE;

  let shortBlocks = 0;
  while (dropping && GROWTH ** shortBlocks < widest && shortLines(shortBlocks + 1) < lines) shortBlocks++;
  const rest = lines - shortLines(shortBlocks);
  // Threads that cannot help each other get the same number of blocks each.
  const multiple = partition === 'patterns' ? bays : 1;
  return {
    ...shape,
    span,
    regionCount: program.regionCount,
    dropping,
    blockCount: shortBlocks + Math.min(rest, multiple * Math.ceil(rest / widest / multiple)),
    shortBlocks,
    sharing: partition !== 'patterns' && desks > 1,
    partition: partition === 'auto' ? (bays > 1 ? 'patterns' : 'model') : partition,
  };
}

function idealShape(
  program: Program,
  { threads, partition, dropping, unknown }: PlanRequest,
  lines: number,
): ArenaShape {
  const useful = {
    auto: threadsWorthWaking(program, lines, dropping),
    patterns: lines,
    model: threads,
  };
  const desks = Math.max(1, Math.min(threads, useful[partition]));
  const widest = Math.min(
    WIDEST_LINES[dropping ? 'dropping' : 'counting'],
    partition === 'patterns' ? Math.ceil(lines / desks) : lines,
  );
  const team = {
    auto: Math.min(LARGEST_TEAM, Math.ceil(program.nodeCount / NODES_FOR_A_THREAD)),
    patterns: 1,
    model: desks,
  };
  const bays = Math.min(Math.ceil(desks / team[partition]), Math.ceil(lines / widest));
  return { blockPatterns: widest * PATTERNS_IN_LINE, bays, desks, unknown };
}

/** Following events costs about as much as three lines of patterns, and dropping saves most later lines' work. */
function threadsWorthWaking({ nodeCount }: Program, lines: number, dropping: boolean): number {
  const work = nodeCount * (dropping ? 4 + lines / 8 : 3 + lines);
  return work < LEAST_SHARED_WORK ? 1 : Math.floor(work / WORK_FOR_A_THREAD);
}

/** Gives up blocks in progress first, then width, and threads last. */
function fitMemory(
  program: Program,
  ideal: ArenaShape,
  { memoryBytes = MAX_MEMORY_BYTES, partition }: PlanRequest,
): ArenaShape {
  const limit = Math.min(memoryBytes, MAX_MEMORY_BYTES);
  const shape = { ...ideal };
  const bytes = (): number => layOut(program, shape).bytes;
  const comfortable = Math.min(limit, COMFORTABLE_BYTES);
  while (bytes() > comfortable && partition === 'auto' && shape.bays > 1) shape.bays--;
  while (bytes() > comfortable && shape.blockPatterns > PATTERNS_IN_LINE)
    shape.blockPatterns -= PATTERNS_IN_LINE;
  while (bytes() > limit && shape.desks > 1) shape.bays = Math.min(shape.bays, --shape.desks);
  if (bytes() <= limit) return shape;
  const inMiB = (count: number): string => plural(Math.ceil(count / 2 ** 20), 'MiB', 'MiB');
  throw limitError(
    'out-of-memory',
    `Simulating this circuit takes ${inMiB(bytes())}; the limit is ${inMiB(limit)}.`,
  );
}

function shortLines(blocks: number): number {
  return (GROWTH ** blocks - 1) / (GROWTH - 1);
}

/** The patterns of block `index`. After the short ones, blocks differ by at most one line. */
export function blockSpan({ span, blockCount, shortBlocks }: Plan, index: number): Span {
  const opening = shortLines(shortBlocks);
  const rest = Math.ceil(span.count / PATTERNS_IN_LINE) - opening;
  const start = (block: number): number =>
    PATTERNS_IN_LINE *
    (block < shortBlocks
      ? shortLines(block)
      : opening + Math.floor(((block - shortBlocks) * rest) / (blockCount - shortBlocks)));
  return { first: span.first + start(index), count: Math.min(start(index + 1), span.count) - start(index) };
}

/** Into how many chunks a stage of a block is cut: the good simulation by patterns, the others by regions. */
export function chunkCount(plan: Plan, block: number, stage: number): number {
  const team = !plan.sharing ? 1 : Math.floor(plan.desks / (block < plan.shortBlocks ? 1 : plan.bays));
  if (stage === STAGE.good) return Math.min(team, Math.ceil(blockSpan(plan, block).count / PATTERNS_IN_LINE));
  const forTeam = (team - 1) * (stage === STAGE.stems ? CHUNKS_FOR_A_HELPER : 4);
  return Math.min(plan.regionCount, Math.max(forTeam, Math.ceil(plan.regionCount / LARGEST_CHUNK)));
}

/**
 * What each schedule would give on machines larger than this one. The plan for that many threads is run here on
 * one, every chunk is timed, and the threads' claiming of those chunks is then replayed.
 */
import { createArena } from '../../src/engine/arena.ts';
import { BlockWorker } from '../../src/engine/block.ts';
import { returnMemory } from '../../src/engine/memory.ts';
import { blockSpan, chunkCount, type Plan, planRun, STAGE } from '../../src/engine/plan.ts';
import { pinFaults } from '../../src/faults/fault-set.ts';
import { compileModel } from '../../src/model/compile.ts';
import type { Model } from '../../src/model/model.ts';
import { type Program, programFor } from '../../src/model/program.ts';
import { figure, printTable } from '../figures.ts';
import { PATTERNS, type Workbench } from './workbench.ts';

const THREADS = [12, 64];
const PARTITIONS = ['model', 'patterns', 'auto'] as const;
/** Assumed: what it costs the main thread to wake each helper, one after another. */
const WAKE_MS = 0.1;

/** A block is a series of batches; a batch is the milliseconds of its chunks. */
type Block = number[][];

export async function projections(bench: Workbench): Promise<void> {
  const rows = [];
  for await (const { name, netlist } of bench.each(['b14_C', 'b17_C', 'b18_comb_atpgls'])) {
    const model = compileModel(netlist);
    const program = programFor(model, pinFaults(netlist));
    for (const [count, dropping] of [
      [500, false],
      [PATTERNS, false],
      [PATTERNS, true],
      [10 * PATTERNS, true],
    ] as const) {
      const project = (threads: number, partition: (typeof PARTITIONS)[number]): number => {
        const plan = planRun(program, {
          span: { first: 0, count },
          threads,
          partition,
          dropping,
          unknown: false,
        });
        return replay(
          plan,
          fastest(Array.from({ length: 3 }, () => measure(model, program, plan, dropping))),
        );
      };
      const one = project(1, 'auto');
      const speedUps = THREADS.flatMap((threads) =>
        PARTITIONS.map((partition) => one / project(threads, partition)),
      );
      rows.push([`${name}, ${figure(count)} patterns, ${dropping ? 'coverage' : 'counts'}`, ...speedUps]);
    }
  }
  printTable(
    'Projected speed-up over one thread',
    ['job', ...THREADS.flatMap((threads) => PARTITIONS.map((partition) => `${threads}: ${partition}`))],
    rows,
  );
}

/** Each chunk's least time over several runs, which leaves out most of what else the machine was doing. */
function fastest(runs: Block[][]): Block[] {
  return runs[0].map((batches, block) =>
    batches.map((chunks, batch) =>
      chunks.map((_, chunk) => Math.min(...runs.map((run) => run[block][batch][chunk]))),
    ),
  );
}

function measure(model: Model, program: Program, plan: Plan, dropping: boolean): Block[] {
  const arena = createArena(program, { ...plan, bays: 1, desks: 1 });
  const source = { kind: 'random', seed: 1, columns: model.sources.length, count: plan.span.count } as const;
  const worker = new BlockWorker(
    {
      model,
      stimulus: { source, warnings: [] },
      arena,
      transition: false,
      makesUnknown: false,
      dropAfter: Number(dropping),
    },
    0,
  );
  const time = (work: () => void): number => {
    const started = performance.now();
    work();
    return performance.now() - started;
  };
  // Blocks in progress together cannot use each other's drops, so each starts from what its round began with.
  const firsts = worker.words.subarray(arena.firsts / 4, arena.firsts / 4 + arena.rowCount);
  const found = firsts.slice();
  let known = found.slice();
  const blocks = Array.from({ length: plan.blockCount }, (_, block): Block => {
    const inTurn = plan.sharing ? plan.shortBlocks : 0;
    if (block < inTurn || (block - inTurn) % plan.bays === 0) known = found.slice();
    firsts.set(known);
    const stage = (which: number): number[] => {
      const chunks = chunkCount(plan, block, which);
      return Array.from({ length: chunks }, (_, chunk) =>
        time(() => worker.runChunk(which, chunk, chunks, () => {})),
      );
    };
    worker.enter(arena.bays[0], blockSpan(plan, block), false);
    const batches = [
      stage(STAGE.good),
      [time(() => worker.prepareTracing())],
      stage(STAGE.stems),
      [time(() => worker.kernel.resolveLinks(arena.regionCount))],
      stage(STAGE.rows),
    ];
    for (let row = 0; row < found.length; row++) found[row] = Math.min(found[row], firsts[row]);
    return batches;
  });
  returnMemory(arena.memory);
  return blocks;
}

/** When the last block would end, if threads claimed chunks as src/engine/seat.ts has them do. */
function replay({ desks, bays, sharing, shortBlocks }: Plan, blocks: Block[]): number {
  const freeAt = Array.from({ length: desks }, (_, thread) => thread * WAKE_MS);
  const open: ({ batches: Block; postedAt: number; endsAt: number } | undefined)[] = Array(bays);
  let taken = 0;
  let openingEndsAt = sharing && shortBlocks > 0 ? Number.POSITIVE_INFINITY : 0;
  let end = 0;
  while (taken < blocks.length || open.some(Boolean)) {
    const now = Math.min(...freeAt);
    const thread = freeAt.indexOf(now);
    if (thread < bays && !open[thread] && taken < blocks.length && (thread === 0 || now >= openingEndsAt)) {
      open[thread] = { batches: blocks[taken++], postedAt: now, endsAt: now };
    }
    const mayHelp = (bay: number): boolean =>
      (open[thread] ? bay === thread : sharing) && (open[bay]?.postedAt ?? Number.POSITIVE_INFINITY) <= now;
    const bay = Array.from(open.keys(), (step) => (thread + step) % bays).find(mayHelp);
    const block = bay === undefined ? undefined : open[bay];
    if (bay === undefined || !block) {
      freeAt[thread] = Math.min(
        ...freeAt.filter((time) => time > now),
        ...open.flatMap((each) => (each && each.postedAt > now ? [each.postedAt] : [])),
        now + 1,
      );
      continue;
    }
    freeAt[thread] = now + (block.batches[0].shift() as number);
    block.endsAt = Math.max(block.endsAt, freeAt[thread]);
    if (block.batches[0].length > 0) continue;
    block.batches.shift();
    block.postedAt = block.endsAt;
    if (block.batches.length > 0) continue;
    open[bay] = undefined;
    freeAt[bay] = Math.max(freeAt[bay], block.endsAt);
    if (taken === shortBlocks) openingEndsAt = Math.min(openingEndsAt, block.endsAt);
    end = Math.max(end, block.endsAt);
  }
  return end;
}

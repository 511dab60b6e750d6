/** The first half of generation: for each target a pattern that detects it, or a proof that none does. */
import { groupByKey, listAt } from '../../common/arrays.ts';
import type { Crew, Seat } from '../../engine/threads/crew.ts';
import { defineTask } from '../../engine/threads/task.ts';
import { STATUS } from '../../faults/status.ts';
import { regionCount, regionOfLine } from '../../model/model.ts';
import { type BitMatrix, pickPatterns } from '../../patterns/bit-matrix.ts';
import { joinPatterns } from '../compaction/pick.ts';
import type { Circuit } from './circuit.ts';
import { type Claims, claim, inOrder, offer } from './claims.ts';
import { fillMerged, randomPatterns } from './fill.ts';
import { miterOf } from './miter.ts';
import { type Finding, searchOf } from './search.ts';
import { rootOfTarget } from './targets.ts';
import type { Workbench } from './workbench.ts';

/** What may be spent before a fault is given up. */
export interface Effort {
  randomPatterns: number;
  /** Of the structural search, for one fault. */
  backtracks: number;
  /** Of the SAT solver, for one fault. With 0 it is not asked. */
  conflicts: number;
}

/** How many targets each stage settled. */
export type Stages = Record<'random' | 'search' | 'sat', { detected: number; redundant: number }>;

export interface Decisions {
  /** For each target: detected, redundant or aborted; undetected if it was not asked for. */
  status: Uint8Array;
  /** Patterns that detect all the detected ones, those for easy targets first. */
  patterns: BitMatrix;
  stages: Stages;
}

/** Lists of targets, each of which one thread takes. */
interface Round {
  circuit: Circuit;
  pieces: Int32Array[];
  limit: number;
  claims: Claims;
}

const TARGETS_IN_PIECE = 32;
/** Tests are simulated, and what they detect is dropped, after this many pieces or this share of those left. */
const ROUND = { least: 8, share: 1 / 16 };
const RANDOM_AT_ONCE = 4096;
/** The solver keeps what it has learned from one call to the next, and between them a job can be stopped. */
const CONFLICTS_AT_ONCE = 10_000;
/** Most problems take a few conflicts, so looking for shortcuts first costs more than it saves. */
const SOLVER_OPTIONS = { quiet: true, lucky: false, factor: false };

const searchTargets = defineTask(
  import.meta.url,
  'search',
  ({ circuit, pieces, limit, claims }: Round, seat: Seat) => {
    const search = searchOf(circuit);
    search.restart(0);
    return claim(claims, seat, (piece) =>
      Array.from(pieces[piece], (target) => {
        seat.checkpoint();
        return search.find(target, limit);
      }),
    );
  },
);

const solveTargets = defineTask(
  import.meta.url,
  'solve',
  async ({ circuit, pieces, limit, claims }: Round, seat: Seat) => {
    // Every thread would otherwise load the solver at its start.
    const { Cadical, loadCadical } = await import('cadical-wasm');
    const wasm = await loadCadical();
    const miter = miterOf(circuit);
    return claim(claims, seat, (piece) => {
      const solver = new Cadical(wasm, SOLVER_OPTIONS);
      try {
        miter.encode(solver, rootOfTarget(circuit, pieces[piece][0]));
        return Array.from(pieces[piece], (target) => {
          let finding: Finding = 'aborted';
          for (let left = limit; left > 0 && finding === 'aborted'; left -= CONFLICTS_AT_ONCE) {
            seat.checkpoint();
            finding = miter.solve(target, Math.min(left, CONFLICTS_AT_ONCE));
          }
          return finding;
        });
      } finally {
        solver.dispose();
      }
    });
  },
);

/** Settles the targets for which `wanted` has a 1. */
export async function decide(
  bench: Workbench,
  wanted: Uint8Array,
  effort: Effort,
  crew: Crew,
): Promise<Decisions> {
  const { circuit } = bench;
  const ledger = new Ledger(bench, wanted, crew);
  for (let left = effort.randomPatterns; left > 0 && ledger.open().length > 0; left -= RANDOM_AT_ONCE)
    ledger.apply('random', randomPatterns(circuit, Math.min(left, RANDOM_AT_ONCE), bench.nextSeed()));

  await ledger.work('search', inPieces(ledger.open()), (pieces) => {
    const round = { circuit, pieces, limit: effort.backtracks, claims: offer(pieces.length) };
    return inOrder(crew.together(searchTargets, round, pieces.length));
  });
  await ledger.work('sat', effort.conflicts > 0 ? byRegion(circuit, ledger.open()) : [], async (pieces) => {
    const round = { circuit, pieces, limit: effort.conflicts, claims: offer(pieces.length) };
    return inOrder(await crew.togetherAsync(solveTargets, round, pieces.length));
  });
  return { ...ledger.result(), patterns: joinPatterns(circuit.usual.length, ledger.patterns) };
}

/** Neighbours are far apart, as one test often detects them all. */
function inPieces(targets: Int32Array): Int32Array[] {
  const count = Math.ceil(targets.length / TARGETS_IN_PIECE);
  const lists = groupByKey(
    targets.map((_, at) => at % count),
    count,
  );
  return Array.from({ length: count }, (_, piece) => listAt(lists, piece).map((at) => targets[at]));
}

/** The targets of a region share a solver, and what it learns. */
function byRegion({ model, line }: Circuit, targets: Int32Array): Int32Array[] {
  const lists = groupByKey(
    targets.map((target) => regionOfLine(model, line[target])),
    regionCount(model),
  );
  const pieces: Int32Array[] = [];
  for (let region = 0; region < regionCount(model); region++) {
    if (lists.start[region] < lists.start[region + 1])
      pieces.push(listAt(lists, region).map((at) => targets[at]));
  }
  return pieces;
}

/** Only the engine marks a target as detected. One that is wanted stays aborted until something settles it. */
class Ledger {
  readonly patterns: BitMatrix[] = [];
  private readonly bench: Workbench;
  private readonly crew: Crew;
  private readonly status: Uint8Array;
  private readonly stages: Stages = {
    random: { detected: 0, redundant: 0 },
    search: { detected: 0, redundant: 0 },
    sat: { detected: 0, redundant: 0 },
  };

  constructor(bench: Workbench, wanted: Uint8Array, crew: Crew) {
    this.bench = bench;
    this.crew = crew;
    this.status = wanted.map((isWanted) => (isWanted ? STATUS.aborted : STATUS.undetected));
  }

  result(): Omit<Decisions, 'patterns'> {
    return { status: this.status, stages: this.stages };
  }

  open(): Int32Array {
    return Int32Array.from(this.status.keys()).filter(this.isOpen);
  }

  /** Simulates patterns, and keeps those that are the first to detect a target. */
  apply(stage: keyof Stages, patterns: BitMatrix): void {
    const firstPattern = this.bench.firstPatterns(
      patterns,
      this.status.map((_, target) => Number(!this.isOpen(target))),
    );
    const useful = new Set<number>();
    firstPattern.forEach((pattern, target) => {
      if (pattern < 0) return;
      useful.add(pattern);
      this.status[target] = STATUS.detected;
      this.stages[stage].detected++;
    });
    this.patterns.push(pickPatterns(patterns, Int32Array.from(useful).sort()));
  }

  /** Gives each target that is still open to `find`, in rounds that do not depend on the threads. */
  async work(
    stage: keyof Stages,
    pieces: Int32Array[],
    find: (pieces: Int32Array[]) => Finding[][] | Promise<Finding[][]>,
  ): Promise<void> {
    for (let next = 0; next < pieces.length; ) {
      const size = Math.max(ROUND.least, ROUND.share * Math.min(8 * next, pieces.length));
      const round: Int32Array[] = [];
      while (next < pieces.length && round.length < size) {
        const piece = pieces[next++].filter(this.isOpen);
        if (piece.length > 0) round.push(piece);
      }
      if (round.length > 0)
        this.record(
          stage,
          round.flatMap((piece) => Array.from(piece)),
          (await find(round)).flat(),
        );
      this.crew.progress(((stage === 'sat' ? 1 : 0) + next / pieces.length) / 2);
    }
  }

  private record(stage: keyof Stages, targets: number[], findings: Finding[]): void {
    const cubes = findings.filter((finding) => typeof finding !== 'string');
    if (cubes.length > 0) this.apply(stage, fillMerged(this.bench.circuit, cubes, this.bench.nextSeed()));
    targets.forEach((target, at) => {
      if (findings[at] === 'aborted') return;
      const isProof = findings[at] === 'impossible';
      if (isProof !== this.isOpen(target))
        throw new Error(`The ${stage} stage and the engine disagree on a fault.`);
      if (!isProof) return;
      this.status[target] = STATUS.redundant;
      this.stages[stage].redundant++;
    });
  }

  private readonly isOpen = (target: number): boolean => this.status[target] === STATUS.aborted;
}

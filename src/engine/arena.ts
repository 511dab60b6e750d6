/** The shared memory of one run: the program, a *bay* for each block in progress, and a *desk* for each thread. */

import type { FaultSet } from '../faults/fault-set.ts';
import { LINE_BYTES, ROW_UNDETECTED } from '../model/layout.ts';
import type { Model } from '../model/model.ts';
import { type Program, programFor } from '../model/program.ts';
import { Addresses, takeMemory } from './memory.ts';

export const PATTERNS_IN_LINE = 8 * LINE_BYTES;

/** The most rows in one piece of a table: few enough to be written out while they are still in the cache. */
export const ROWS_IN_PIECE = 1024;

/** What decides an arena's size. */
export interface ArenaShape {
  /** The patterns in the widest block, a multiple of `PATTERNS_IN_LINE`. */
  blockPatterns: number;
  bays: number;
  desks: number;
  /** Whether any block may hold an X. */
  unknown: boolean;
}

export type Arena = ReturnType<typeof layOut> & { memory: WebAssembly.Memory };
export type Bay = Arena['bays'][number];
export type Desk = Arena['desks'][number];

/** The addresses of everything. workers/kernel/context.ts says what each part is for. */
export function layOut(program: Program, { blockPatterns, bays, desks, unknown }: ArenaShape) {
  const { nodeCount, regionCount } = program;
  const vector = blockPatterns / 8;
  const value = unknown ? 2 * vector : vector;
  const addresses = new Addresses();
  const take = (bytes: number): number => addresses.take(bytes);
  return {
    nodeCount,
    regionCount,
    rowCount: program.rowCount,
    nodes: take(program.nodes.byteLength),
    farReaders: take(program.farReaders.byteLength),
    regions: take(program.regions.byteLength),
    steps: take(program.steps.byteLength),
    rows: take(program.rows.byteLength),
    firsts: take(4 * program.rowCount),
    counts: take(4 * program.rowCount),
    costs: take(4 * regionCount),
    bays: Array.from({ length: bays }, () => ({
      links: take(4 * regionCount),
      states: take(4 * regionCount),
      used: take(vector),
      values: take(nodeCount * value),
      previous: program.transition ? take(nodeCount * value) : 0,
      observable: take(regionCount * vector),
      carried: take(regionCount * vector),
    })),
    desks: Array.from({ length: desks }, () => ({
      // All from `changes` up to `touched` starts as zeros.
      changes: take(4 * nodeCount),
      zeros: take(value),
      queue: take(nodeCount / 8 + 8),
      queueSummary: take(nodeCount / 512 + 8),
      boundMarks: take(regionCount),
      pieceIndex: take(2 * ROWS_IN_PIECE),
      touched: take(4 * (nodeCount + 3)),
      open: take(vector),
      piece: take((ROWS_IN_PIECE + 1) * vector),
      scratch: take((nodeCount - regionCount + 4) * value),
      rootChanges: take((regionCount + 1) * value),
      bounds: take(regionCount * vector),
    })),
    bytes: addresses.end,
  };
}

/** A memory that holds the program, with every row undetected. Give it back with `returnMemory`. */
export function createArena(program: Program, shape: ArenaShape): Arena {
  const places = layOut(program, shape);
  const memory = takeMemory(places.bytes);
  const words = new Int32Array(memory.buffer);
  for (const part of ['nodes', 'farReaders', 'regions', 'steps', 'rows'] as const) {
    words.set(program[part], places[part] / 4);
  }
  words.fill(ROW_UNDETECTED, places.firsts / 4, places.counts / 4);
  words.fill(0, places.counts / 4, places.costs / 4 + places.regionCount);
  return { ...places, memory };
}

/** The size of the smallest arena that can run a fault set, X included. */
export function leastArenaBytes(model: Model, faults: FaultSet): number {
  return layOut(programFor(model, faults), {
    blockPatterns: PATTERNS_IN_LINE,
    bays: 1,
    desks: 1,
    unknown: true,
  }).bytes;
}

import type { FaultSet } from '../faults/fault-set.ts';
import type { Model } from '../model/model.ts';
import { KIND, nodeOf, regionOfLine, rootOf } from '../model/model.ts';
import { programFor } from '../model/program.ts';
import { usedBits, wordsFor } from '../patterns/bit-matrix.ts';
import type { Stimulus } from '../patterns/stimulus.ts';
import { createArena, PATTERNS_IN_LINE } from './arena.ts';
import { BlockWorker, type Setting, spanHoldsUnknown } from './block.ts';
import { returnMemory } from './memory.ts';

const NO_FAULTS: FaultSet = { model: 'stuck-at', list: 'none', codes: new Int32Array(0) };

/**
 * The kernel on the calling thread, a block at a time, for analyses that look inside the circuit.
 * A vector is `words` words with a bit for each pattern of the block. Call `close` when done.
 */
export class Probe {
  /** The most patterns in a block. */
  readonly blockPatterns: number;
  private readonly setting: Setting;
  readonly block: BlockWorker;
  private readonly pointOfSink: Map<number, number>;
  private onSink: (point: number, patterns: Uint32Array) => void = () => {};

  /** With `transition`, the frame before is simulated too. */
  constructor(model: Model, stimulus: Stimulus, { blockPatterns = 2048, transition = false } = {}) {
    const patterns = Math.max(1, Math.min(blockPatterns, stimulus.source.count));
    this.blockPatterns = Math.ceil(patterns / PATTERNS_IN_LINE) * PATTERNS_IN_LINE;
    const program = { ...programFor(model, NO_FAULTS), transition };
    const { makesUnknown } = program;
    const unknown = makesUnknown || spanHoldsUnknown(stimulus, { first: 0, count: stimulus.source.count });
    const arena = createArena(program, { blockPatterns: this.blockPatterns, bays: 1, desks: 1, unknown });
    this.setting = { model, stimulus, arena, transition, makesUnknown, dropAfter: 0 };
    this.pointOfSink = new Map(Array.from(model.sinks, (sink, point) => [sink, point]));
    this.block = new BlockWorker(this.setting, 0, {
      reportSink: (sink, at) =>
        this.onSink(this.pointOfSink.get(sink) as number, this.vectorAt((at >>> 0) / 4)),
    });
  }

  /** The words of a vector in the block in hand. */
  get words(): number {
    return wordsFor(this.block.span.count);
  }

  /** Simulates the good circuit on the block that starts at `first`, a multiple of 32. Returns its pattern count. */
  load(first: number): number {
    const span = { first, count: Math.min(this.blockPatterns, this.setting.stimulus.source.count - first) };
    this.block.enter(this.setting.arena.bays[0], span, this.block.needsUnknown(span));
    this.block.simulateGood();
    this.block.prepareTracing();
    return span.count;
  }

  /** The patterns under which a literal is known to be true, as a new vector. */
  isTrue(literal: number): Uint32Array {
    return this.read(literal, this.block.bay.values);
  }

  /** The same in the frame before, for a probe made with `transition`. */
  wasTrue(literal: number): Uint32Array {
    return this.read(literal, this.block.bay.previous);
  }

  /** The patterns under which flipping a line flips the root of its region, as a new vector. */
  reachesRoot(line: number): Uint32Array {
    const { model } = this.setting;
    const { kind, fanin, fanout, edgeNode, nodeCount } = model;
    const root = rootOf(model, regionOfLine(model, line));
    const zero = this.isTrue(2 * root + 1);
    const reach = this.isTrue(2 * root).map((one, word) => one | zero[word]);
    for (let at = line; at !== root; ) {
      const edge = at < nodeCount ? fanout.items[fanout.start[at]] : at - nodeCount;
      at = edgeNode[edge];
      for (let side = fanin.start[at]; kind[at] === KIND.and && side < fanin.start[at + 1]; side++) {
        if (side !== edge) this.narrow(reach, fanin.items[side]);
      }
    }
    return reach;
  }

  /**
   * Flips a region's root under `patterns`, and calls `visit` for each observation point at which a tester would
   * see it, with the patterns that show it there. That vector is valid only during the call.
   */
  traceRoot(
    region: number,
    patterns: Uint32Array,
    visit: (point: number, patterns: Uint32Array) => void,
  ): void {
    const { block } = this;
    const root = rootOf(this.setting.model, region);
    const point = this.pointOfSink.get(root);
    if (point !== undefined) {
      const strobes = this.vectorAt(block.bay.observable / 4 + region * block.width);
      const known = this.reachesRoot(root);
      const shown = patterns.map((word, index) => word & strobes[index] & known[index]);
      if (shown.some(Boolean)) visit(point, shown);
      return;
    }
    const open = block.desk.open / 4;
    const used = block.bay.used / 4;
    for (let word = 0; word < block.width; word++) {
      block.words[open + word] = word < patterns.length ? patterns[word] & block.words[used + word] : 0;
    }
    this.onSink = visit;
    block.kernel.traceToSinks(root);
  }

  close(): void {
    returnMemory(this.setting.arena.memory);
  }

  private vectorAt(word: number): Uint32Array {
    return this.block.words.subarray(word, word + this.words);
  }

  private read(literal: number, values: number): Uint32Array {
    const vector = new Uint32Array(this.words).fill(-1);
    vector[vector.length - 1] = usedBits(this.block.span.count, vector.length - 1);
    this.narrow(vector, literal, values);
    return vector;
  }

  private narrow(vector: Uint32Array, literal: number, values = this.block.bay.values): void {
    const { words, unknown, width } = this.block;
    const at = this.block.valueAt(nodeOf(literal), values) + (unknown ? (literal & 1) * width : 0);
    const flip = unknown ? 0 : -(literal & 1);
    for (let word = 0; word < vector.length; word++) vector[word] &= words[at + word] ^ flip;
  }
}

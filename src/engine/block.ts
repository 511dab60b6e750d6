/** One thread's hands on a block of patterns: loading it, and calling the kernel on it. */
import type { Model } from '../model/model.ts';
import { usedBits, wordsFor } from '../patterns/bit-matrix.ts';
import { fillOnes, fillUnknown, holdsUnknown, type PatternSource } from '../patterns/source.ts';
import type { Stimulus } from '../patterns/stimulus.ts';
import { type Arena, type Bay, type Desk, PATTERNS_IN_LINE, ROWS_IN_PIECE } from './arena.ts';
import { type Host, instantiate, type Kernel } from './kernel.ts';
import { STAGE } from './plan.ts';

/** What a block is simulated with, all of it cheap to send to another thread. */
export interface Setting {
  model: Model;
  stimulus: Stimulus;
  arena: Arena;
  /** See `Program`. */
  transition: boolean;
  makesUnknown: boolean;
  /** A row is dropped after this many detections; 0 keeps every row. */
  dropAfter: number;
}

/** A run of patterns that starts at a multiple of 32. */
export interface Span {
  first: number;
  count: number;
}

/** Whether a stimulus has an X in a span, or in the pattern before it. */
export function spanHoldsUnknown({ source, launch }: Stimulus, { first, count }: Span): boolean {
  const from = Math.max(0, first / 32 - 1);
  const words = Math.ceil((first + count) / 32) - from;
  return holdsUnknown(source, from, words) || (launch !== undefined && holdsUnknown(launch, from, words));
}

const LINE_WORDS = PATTERNS_IN_LINE / 32;
/** A cone is bounded when its stems last took this many evaluations for each of its nodes. */
const BOUND_PAYOFF = 4;

export class BlockWorker {
  /** The whole memory. */
  readonly words: Uint32Array;
  readonly desk: Desk;
  /** The kernel for the block in hand: the two-valued one unless the block holds an X. */
  kernel!: Kernel;
  bay!: Bay;
  span: Span = { first: 0, count: 0 };
  unknown = false;
  /** The words of a vector. */
  width = 0;
  private readonly setting: Setting;
  private readonly host: Host;
  private readonly keepsTable: boolean;
  private readonly kernels: (Kernel | undefined)[] = [];

  constructor(setting: Setting, desk: number, host: Partial<Host> = {}) {
    this.setting = setting;
    this.keepsTable = host.flushPiece !== undefined;
    this.host = { reportSink() {}, flushPiece() {}, ...host };
    this.words = new Uint32Array(setting.arena.memory.buffer);
    this.desk = setting.arena.desks[desk];
    this.words.fill(0, this.desk.changes / 4, this.desk.touched / 4);
  }

  /** The gates that this thread has evaluated in faulty circuits. */
  get evaluations(): number {
    return this.kernels.reduce((sum, kernel) => sum + (kernel?.evaluations.value ?? 0), 0);
  }

  /** Whether a span needs the three-valued kernel. */
  needsUnknown(span: Span): boolean {
    return this.setting.makesUnknown || spanHoldsUnknown(this.setting.stimulus, span);
  }

  /** Turns to the block in a bay. */
  enter(bay: Bay, span: Span, unknown: boolean): void {
    Object.assign(this, { bay, span, unknown });
    this.width = (Math.ceil(span.count / PATTERNS_IN_LINE) * PATTERNS_IN_LINE) / 32;
    this.kernel = this.kernels[Number(unknown)] ?? this.startKernel(unknown);
    const { values, previous, observable, links, carried, states, used } = bay;
    this.kernel.bindBlock(
      values,
      previous,
      observable,
      links,
      carried,
      states,
      used,
      4 * this.width,
      span.first,
    );
  }

  /** The index in `words` of a node's value: "is 1", and with X "is 0" after it. */
  valueAt(node: number, values = this.bay.values): number {
    return values / 4 + node * this.width * (this.unknown ? 2 : 1);
  }

  /** Loads words `from` to `end` of the block's patterns, and simulates the good circuit on them. */
  simulateGood(from = 0, end = this.width): void {
    const { stimulus, transition, model } = this.setting;
    const { values, previous } = this.bay;
    if (stimulus.launch) {
      const before = previous || values;
      this.load(stimulus.source, before, from, end);
      this.load(stimulus.launch, before, from, end);
      this.runGood(before, from, end);
      const nextState = this.readNextState(before, from, end);
      this.load(stimulus.source, values, from, end);
      for (let column = model.inputCount; column < model.sources.length; column++) {
        this.writeSource(column, nextState, from, end);
      }
    } else {
      this.load(stimulus.source, values, from, end);
      if (transition) {
        this.loadPredecessors(from, end);
        this.runGood(previous, from, end);
      }
    }
    this.runGood(values, from, end);
  }

  /** Forgets the last block's stems, and marks which patterns count and where they are looked at. */
  prepareTracing(): void {
    const { words, bay, width, span } = this;
    const { model, stimulus, transition } = this.setting;
    const used = bay.used / 4;
    for (let word = 0; word < width; word++) words[used + word] = usedBits(span.count, word);
    // Pattern 0 follows nothing, so it makes no transition.
    if (transition && !stimulus.launch && span.first === 0) words[used] &= ~1;
    this.kernel.resetStems(this.setting.arena.regionCount);

    const { strobes, ignored = [] } = stimulus;
    const strobesOf = (point: number): number =>
      bay.observable / 4 + model.regionOf[model.sinks[point]] * width;
    for (let point = 0; strobes && point < model.sinks.length; point++) {
      const to = strobesOf(point);
      const from = point * strobes.stride + span.first / 32;
      for (let word = 0; word < wordsFor(span.count); word++) words[to + word] &= strobes.ones[from + word];
    }
    for (const point of ignored) words.fill(0, strobesOf(point), strobesOf(point) + width);
  }

  /** Does part `chunk` of `chunks` of a stage. `checkpoint` is called while it waits for another thread. */
  runChunk(stage: number, chunk: number, chunks: number, checkpoint: () => void): void {
    const units = stage === STAGE.good ? this.width / LINE_WORDS : this.setting.arena.regionCount;
    let from = Math.floor((chunk * units) / chunks);
    const end = Math.floor(((chunk + 1) * units) / chunks);
    if (stage === STAGE.good) this.simulateGood(from * LINE_WORDS, end * LINE_WORDS);
    else if (stage === STAGE.rows) this.kernel.creditRows(from, end, this.keepsTable ? ROWS_IN_PIECE : 0);
    else for (; from < end; checkpoint()) from = this.kernel.traceStems(from, end, BOUND_PAYOFF);
  }

  private startKernel(unknown: boolean): Kernel {
    const { arena, dropAfter } = this.setting;
    const kernel = instantiate<Kernel>(unknown ? 'three-valued' : 'two-valued', arena.memory, this.host);
    const { nodes, farReaders, regions, steps, rows, firsts, counts, costs } = arena;
    kernel.bindProgram(nodes, farReaders, regions, steps, rows, firsts, counts, costs, dropAfter);
    const { changes, zeros, touched, rootChanges, scratch, queue, queueSummary } = this.desk;
    const { bounds, boundMarks, open, pieceIndex, piece } = this.desk;
    kernel.bindDesk(
      changes,
      zeros,
      touched,
      rootChanges,
      scratch,
      queue,
      queueSummary,
      bounds,
      boundMarks,
      open,
      pieceIndex,
      piece,
    );
    this.kernels[Number(unknown)] = kernel;
    return kernel;
  }

  private runGood(values: number, from: number, end: number): void {
    this.kernel.simulateGood(values, this.setting.arena.nodeCount, 4 * from, 4 * end);
  }

  private load(source: PatternSource, values: number, from: number, end: number): void {
    const { sources } = this.setting.model;
    const stretch = { firstWord: this.span.first / 32 + from, words: end - from, ones: this.words };
    fillOnes(source, { ...stretch, at: (column) => this.valueAt(sources[column], values) + from });
    if (!this.unknown) return;
    fillUnknown(source, {
      ...stretch,
      at: (column) => this.valueAt(sources[column], values) + this.width + from,
    });
  }

  /** Gives `previous` the sources of `values`, one pattern earlier. */
  private loadPredecessors(from: number, end: number): void {
    const { words } = this;
    const { model, stimulus } = this.setting;
    const carries = new Uint32Array(model.sources.length);
    const wordBefore = {
      firstWord: this.span.first / 32 + from - 1,
      words: 1,
      at: (column: number) => column,
      ones: carries,
    };
    for (const [plane, fill] of (this.unknown ? [fillOnes, fillUnknown] : [fillOnes]).entries()) {
      if (wordBefore.firstWord >= 0) fill(stimulus.source, wordBefore);
      for (let column = 0; column < carries.length; column++) {
        const now = this.valueAt(model.sources[column]) + plane * this.width;
        const before = this.valueAt(model.sources[column], this.bay.previous) + plane * this.width;
        for (let word = from, carry = carries[column]; word < end; carry = words[now + word++]) {
          words[before + word] = (words[now + word] << 1) | (carry >>> 31);
        }
      }
    }
  }

  /** The flip-flops' next states, as sources take them: for each, the words of "is 1" and then of "is X". */
  private readNextState(values: number, from: number, end: number): Uint32Array {
    const { sinks, sources, inputCount } = this.setting.model;
    const flipFlops = sources.length - inputCount;
    const state = new Uint32Array(2 * flipFlops * (end - from));
    for (let index = 0, to = 0; index < flipFlops; index++, to += 2 * (end - from)) {
      const one = this.valueAt(sinks[sinks.length - flipFlops + index], values);
      for (let word = from; word < end; word++) {
        state[to + word - from] = this.words[one + word];
        if (this.unknown)
          state[to + end + word - 2 * from] = ~(this.words[one + word] | this.words[one + this.width + word]);
      }
    }
    return state;
  }

  private writeSource(column: number, state: Uint32Array, from: number, end: number): void {
    const { sources, inputCount } = this.setting.model;
    const start = 2 * (column - inputCount) * (end - from);
    const to = this.valueAt(sources[column]) + from;
    this.words.set(state.subarray(start, start + end - from), to);
    if (this.unknown)
      this.words.set(state.subarray(start + end - from, start + 2 * (end - from)), to + this.width);
  }
}

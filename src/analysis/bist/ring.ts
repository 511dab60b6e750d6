/**
 * A circular self-test path around many copies of a circuit, each with its own fault and its own patterns.
 * A copy is a *lane*, one bit of a word. Each literal has the lanes in which it is known to be true.
 */
import { KIND, literal, type Model } from '../../model/model.ts';
import { type Trit, X } from '../../netlist/logic.ts';

/** With each clock, a cell takes the XOR of the cell before it and of its point, if it has one. */
export interface Path {
  /** For each cell, the column that it drives and the observation point that it takes; -1 for none. */
  columns: Int32Array;
  points: Int32Array;
  seed: Uint8Array;
  held: { column: number; value: Trit }[];
}

/** The faults on one line: the lanes in which it is stuck at 0, and at 1. */
interface Injection {
  /** The node before which it acts. */
  before: number;
  from: number;
  /** `from` for a node's own line; a spare node for a branch. */
  to: number;
  stuck: [Int32Array, Int32Array];
}

export class Ring {
  private readonly model: Model;
  private readonly path: Path;
  private readonly words: number;
  /** By literal. The cells follow the model's nodes, and the spare nodes follow them. */
  private readonly values: Int32Array;
  /** For each edge, the literal that it reads. */
  private readonly reads: Int32Array;
  private readonly injections: Injection[];

  /** Lane `k` has the fault `faults[k]`, as `2 * line + value`. Any further lanes are good. */
  constructor(model: Model, path: Path, faults: Int32Array) {
    const { nodeCount, kind, sources } = model;
    this.model = model;
    this.path = path;
    this.words = Math.max(1, Math.ceil(faults.length / 32));
    this.values = new Int32Array(2 * (nodeCount + path.seed.length + 1 + faults.length) * this.words);
    this.reads = model.fanin.items.slice();
    this.injections = this.inject(faults);
    for (let node = 0; node < nodeCount; node++) if (kind[node] === KIND.zero) this.set(node, 0);
    for (const { column, value } of path.held) this.set(sources[column], value);
    for (const [cell, value] of path.seed.entries()) this.set(nodeCount + cell, value as Trit);
  }

  cell(cell: number, lane: number): Trit {
    const at = literal(this.model.nodeCount + cell) * this.words + (lane >> 5);
    return (this.values[at] >>> lane) & 1 ? 1 : (this.values[at + this.words] >>> lane) & 1 ? 0 : X;
  }

  clock(): void {
    const { nodeCount, sources, sinks } = this.model;
    const { columns, points } = this.path;
    for (let cell = 0; cell < columns.length; cell++)
      if (columns[cell] >= 0) this.copy(literal(nodeCount + cell), sources[columns[cell]]);
    let done = 0;
    for (const injection of this.injections) {
      this.evaluate(done, injection.before);
      this.force(injection);
      done = injection.before;
    }
    this.evaluate(done, nodeCount);
    // The last cell goes round by way of the first spare node.
    const spare = nodeCount + columns.length;
    this.copy(literal(spare - 1), spare);
    for (let cell = columns.length - 1; cell >= 0; cell--) {
      const before = literal(cell > 0 ? nodeCount + cell - 1 : spare);
      if (points[cell] < 0) this.copy(before, nodeCount + cell);
      else this.xor(before, literal(sinks[points[cell]]), nodeCount + cell);
    }
  }

  private inject(faults: Int32Array): Injection[] {
    const { nodeCount, edgeNode } = this.model;
    const byLine = new Map<number, Injection>();
    const injectionAt = (line: number): Injection => {
      const stuck: Injection['stuck'] = [new Int32Array(this.words), new Int32Array(this.words)];
      if (line < nodeCount) return { before: line + 1, from: line, to: line, stuck };
      const edge = line - nodeCount;
      const read = this.reads[edge];
      const to = nodeCount + this.path.seed.length + 1 + byLine.size;
      this.reads[edge] = literal(to, read & 1);
      return { before: edgeNode[edge], from: read >> 1, to, stuck };
    };
    for (const [lane, fault] of faults.entries()) {
      const injection = byLine.get(fault >> 1) ?? injectionAt(fault >> 1);
      injection.stuck[fault & 1][lane >> 5] |= 1 << lane;
      byLine.set(fault >> 1, injection);
    }
    // A stem's fault comes before that of a branch into the very next node.
    return [...byLine.values()].sort((a, b) => a.before - b.before || a.to - b.to);
  }

  private force({ from, to, stuck: [zero, one] }: Injection): void {
    const { values, words } = this;
    for (
      let word = 0, read = 2 * from * words, write = 2 * to * words;
      word < words;
      word++, read++, write++
    ) {
      values[write] = (values[read] & ~zero[word]) | one[word];
      values[write + words] = (values[read + words] & ~one[word]) | zero[word];
    }
  }

  private evaluate(from: number, end: number): void {
    const { reads } = this;
    const { kind } = this.model;
    const { start } = this.model.fanin;
    for (let node = from; node < end; node++) {
      const first = start[node];
      const last = start[node + 1] - 1;
      if (last < first) continue;
      if (kind[node] === KIND.xor) this.xor(reads[first], reads[last], node);
      else this.and(reads[first], reads[last], node);
      for (let edge = first + 1; edge < last; edge++) this.and(literal(node), reads[edge], node);
    }
  }

  private and(a: number, b: number, node: number): void {
    const { values, words } = this;
    const isA = a * words;
    const notA = (a ^ 1) * words;
    const isB = b * words;
    const notB = (b ^ 1) * words;
    const to = 2 * node * words;
    for (let word = 0; word < words; word++) {
      values[to + word] = values[isA + word] & values[isB + word];
      values[to + words + word] = values[notA + word] | values[notB + word];
    }
  }

  private xor(a: number, b: number, node: number): void {
    const { values, words } = this;
    for (let word = 0, to = 2 * node * words; word < words; word++, to++) {
      const isA = values[a * words + word];
      const notA = values[(a ^ 1) * words + word];
      const isB = values[b * words + word];
      const notB = values[(b ^ 1) * words + word];
      values[to] = (isA & notB) | (notA & isB);
      values[to + words] = (isA & isB) | (notA & notB);
    }
  }

  private copy(from: number, node: number): void {
    this.and(from, from, node);
  }

  private set(node: number, value: Trit): void {
    const at = literal(node, 1 - value) * this.words;
    if (value !== X) this.values.fill(-1, at, at + this.words);
  }
}

import { IntList } from '../../common/arrays.ts';
import { KIND, literal, type Model, nodeOf } from '../../model/model.ts';
import type { GoodValues } from './good-values.ts';

const UNTOUCHED = -1;
const QUEUED = -2;

/**
 * All that flipping one node changes, in three values. The engine only asks whether a flip is seen, and stops as
 * soon as it knows; this keeps every node on the way.
 */
export class Spread {
  /** The nodes that changed, ascending; the flipped one is the first. */
  readonly nodes = new IntList();
  private readonly model: Model;
  private readonly followed: Uint8Array;
  /** For each node that changed, where its "is 1" starts in `values`. Its "is 0" follows. */
  private readonly place: Int32Array;
  private readonly heap: Int32Array;
  private queued = 0;
  /** The words in which any pattern is flipped. Values are kept for these alone. */
  private words: number[] = [];
  private values = new Int32Array(1 << 12);
  private good!: GoodValues;

  /** Only the nodes marked in `followed` are evaluated. */
  constructor(model: Model, followed: Uint8Array) {
    this.model = model;
    this.followed = followed;
    this.place = new Int32Array(model.nodeCount).fill(UNTOUCHED);
    this.heap = new Int32Array(model.nodeCount + 1);
  }

  /** Flips `root` under `patterns`, under all of which it must be known. */
  flip(good: GoodValues, root: number, patterns: Int32Array): void {
    const { nodes, place } = this;
    for (let at = 0; at < nodes.length; at++) place[nodes.at(at)] = UNTOUCHED;
    nodes.length = 0;
    this.good = good;
    this.words = [];
    for (let word = 0; word < good.words; word++) if (patterns[word]) this.words.push(word);
    this.words.forEach((word, at) => {
      this.values[at] = good.isTrue(literal(root), word) ^ patterns[word];
      this.values[this.words.length + at] = good.isTrue(literal(root, 1), word) ^ patterns[word];
    });
    this.keep(root);
    while (this.queued > 0) {
      const node = this.dequeue();
      if (this.evaluate(node)) this.keep(node);
      else place[node] = UNTOUCHED;
    }
  }

  /** Whether one of `nodes` is known and wrong under any of the patterns that start at `patterns[from]`. */
  shows(node: number, patterns: Int32Array, from: number): boolean {
    const { words, values, good } = this;
    const ones = this.place[node];
    for (let at = 0; at < words.length; at++) {
      const word = words[at];
      if (!patterns[from + word]) continue;
      const risen = values[ones + at] & good.isTrue(literal(node, 1), word);
      const fallen = values[ones + words.length + at] & good.isTrue(literal(node), word);
      if ((risen | fallen) & patterns[from + word]) return true;
    }
    return false;
  }

  /** Writes a node's values after those that are kept, and says whether they differ from the good ones. */
  private evaluate(node: number): boolean {
    const { words, values, good } = this;
    const { kind, fanin } = this.model;
    const to = 2 * words.length * this.nodes.length;
    const isXor = kind[node] === KIND.xor;
    let changed = 0;
    for (let at = 0; at < words.length; at++) {
      let one = isXor ? 0 : -1;
      let zero = ~one;
      for (let edge = fanin.start[node]; edge < fanin.start[node + 1]; edge++) {
        const isTrue = this.isTrue(fanin.items[edge], at);
        const isFalse = this.isTrue(fanin.items[edge] ^ 1, at);
        const next = isXor ? (one & isFalse) | (zero & isTrue) : one & isTrue;
        zero = isXor ? (one & isTrue) | (zero & isFalse) : zero | isFalse;
        one = next;
      }
      values[to + at] = one;
      values[to + words.length + at] = zero;
      changed |=
        (one ^ good.isTrue(literal(node), words[at])) | (zero ^ good.isTrue(literal(node, 1), words[at]));
    }
    return changed !== 0;
  }

  private isTrue(input: number, at: number): number {
    const ones = this.place[nodeOf(input)];
    return ones < 0
      ? this.good.isTrue(input, this.words[at])
      : this.values[ones + (input & 1) * this.words.length + at];
  }

  private keep(node: number): void {
    const { fanout, edgeNode } = this.model;
    const size = 2 * this.words.length;
    this.place[node] = size * this.nodes.add(node);
    if (this.place[node] + 2 * size > this.values.length) {
      const larger = new Int32Array(2 * this.values.length);
      larger.set(this.values);
      this.values = larger;
    }
    for (let at = fanout.start[node]; at < fanout.start[node + 1]; at++) {
      const reader = edgeNode[fanout.items[at]];
      if (this.followed[reader] && this.place[reader] === UNTOUCHED) this.enqueue(reader);
    }
  }

  private enqueue(node: number): void {
    const { heap } = this;
    this.place[node] = QUEUED;
    let at = ++this.queued;
    for (; at > 1 && heap[at >> 1] > node; at >>= 1) heap[at] = heap[at >> 1];
    heap[at] = node;
  }

  private dequeue(): number {
    const { heap } = this;
    const lowest = heap[1];
    const last = heap[this.queued--];
    let at = 1;
    for (let child = 2; child <= this.queued; at = child, child *= 2) {
      if (child < this.queued && heap[child + 1] < heap[child]) child++;
      if (heap[child] > last) break;
      heap[at] = heap[child];
    }
    heap[at] = last;
    return lowest;
  }
}

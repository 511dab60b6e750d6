import { lowestBit } from '../../common/arrays.ts';
import type { Circuit } from './circuit.ts';

/** Nodes waiting to be visited, lowest first, so that each comes after its inputs. */
export class NodeQueue {
  private readonly readers: Circuit['readers'];
  private readonly nodes: Int32Array;
  /** A bit for each word of `nodes` that is not zero. */
  private readonly words: Int32Array;
  private first: number;
  private last = -1;

  constructor({ readers, shape }: Circuit) {
    this.readers = readers;
    this.nodes = new Int32Array((shape.length >> 5) + 1);
    this.words = new Int32Array((shape.length >> 10) + 1);
    this.first = this.words.length;
  }

  addReaders(node: number): void {
    const { start, items } = this.readers;
    for (let at = start[node]; at < start[node + 1]; at++) {
      const reader = items[at] >> 1;
      this.nodes[reader >> 5] |= 1 << reader;
      this.words[reader >> 10] |= 1 << (reader >> 5);
      if (reader >> 10 < this.first) this.first = reader >> 10;
      if (reader >> 10 > this.last) this.last = reader >> 10;
    }
  }

  /** Removes the lowest node and returns it; -1 if there is none. */
  take(): number {
    const { nodes, words } = this;
    while (this.first <= this.last && words[this.first] === 0) this.first++;
    if (this.first > this.last) {
      this.first = words.length;
      this.last = -1;
      return -1;
    }
    const word = 32 * this.first + lowestBit(words[this.first]);
    const node = 32 * word + lowestBit(nodes[word]);
    nodes[word] &= nodes[word] - 1;
    if (nodes[word] === 0) words[this.first] &= words[this.first] - 1;
    return node;
  }

  clear(): void {
    while (this.take() >= 0);
  }
}

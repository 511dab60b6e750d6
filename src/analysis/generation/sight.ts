import { IntList } from '../../common/arrays.ts';
import { MAX_FANIN } from '../../model/model.ts';
import { SHAPE } from './circuit.ts';
import type { Implications } from './implications.ts';

/**
 * A quick look for an open path from a node to a sink. A cube only grows, so a dead end stays one and is never
 * walked twice. It is no proof: an effect that arrives at a gate on two inputs can pass where each blocks the other.
 */
export class Sight {
  private readonly values: Implications;
  private readonly isDeadEnd: Uint8Array;
  /** The path so far: pairs of a node and the next of its readers to try. */
  private readonly path = new IntList();

  constructor(values: Implications) {
    this.values = values;
    this.isDeadEnd = new Uint8Array(values.nodeCount);
  }

  /** For a new cube. */
  forget(): void {
    this.isDeadEnd.fill(0);
  }

  isOpen(root: number): boolean {
    const { isDeadEnd, path } = this;
    const { readers, observed } = this.values.circuit;
    if (isDeadEnd[root]) return false;
    path.length = 0;
    for (let node = root, at = readers.start[root]; !observed[node]; ) {
      if (at < readers.start[node + 1]) {
        const reader = readers.items[at++] >> 1;
        if (isDeadEnd[reader] || this.blocks(reader, node)) continue;
        path.add(node);
        path.add(at);
        node = reader;
        at = readers.start[reader];
        continue;
      }
      isDeadEnd[node] = 1;
      if (path.length === 0) return false;
      at = path.at(--path.length);
      node = path.at(--path.length);
    }
    return true;
  }

  private blocks(gate: number, from: number): boolean {
    const { shape, inputs, isTrue } = this.values;
    if (!isTrue[2 * gate + 1] || shape[gate] === SHAPE.xor) return false;
    for (let at = MAX_FANIN * gate; at < MAX_FANIN * gate + shape[gate]; at++)
      if (inputs[at] >> 1 !== from && isTrue[inputs[at] ^ 1]) return true;
    return false;
  }
}

/** Writes the model's nodes as the records of layout.ts. */
import { IntList, shared, sharedInts } from '../common/arrays.ts';
import type { Graph } from './graph.ts';
import * as layout from './layout.ts';
import { KIND, type Model, rootOf } from './model.ts';

export interface NodeRecords {
  nodeCount: number;
  nodes: Int32Array;
  farReaders: Int32Array;
}

const WORDS = layout.NODE_BYTES / 4;
const SHAPES = {
  [KIND.source]: layout.SHAPE_SOURCE,
  [KIND.zero]: layout.SHAPE_ZERO,
  [KIND.unknown]: layout.SHAPE_UNKNOWN,
  [KIND.xor]: layout.SHAPE_XOR,
  [KIND.sink]: layout.SHAPE_SINK,
} as Record<number, number>;

/** The model's nodes, followed by `extra` ones that only the good simulation sees. */
export function writeNodes(model: Model, extra?: Graph): NodeRecords {
  const nodeCount = model.nodeCount + (extra?.kind.length ?? 0);
  const nodes = shared(Int32Array, (nodeCount + 1) * WORDS);
  writeGates(nodes, 0, model);
  if (extra) writeGates(nodes, model.nodeCount, extra);

  const { fanout, edgeNode, regionOf } = model;
  const far = new IntList(model.nodeCount);
  for (let node = 0; node < model.nodeCount; node++) {
    const record = node * WORDS;
    if (rootOf(model, regionOf[node]) === node) nodes[record] |= (regionOf[node] + 1) << layout.SHAPE_BITS;
    for (let at = fanout.start[node]; at < fanout.start[node + 1]; ) {
      const word = edgeNode[fanout.items[at]] >> 6;
      let low = 0;
      let high = 0;
      for (; at < fanout.start[node + 1] && edgeNode[fanout.items[at]] >> 6 === word; at++) {
        const reader = edgeNode[fanout.items[at]];
        if (reader & 32) high |= 1 << reader;
        else low |= 1 << reader;
      }
      if (word === node >> 6) {
        nodes[record + layout.NODE_NEAR / 4] = low;
        nodes[record + layout.NODE_NEAR / 4 + 1] = high;
      } else {
        far.add(word);
        far.add(low);
        far.add(high);
      }
    }
    nodes[record + WORDS + layout.NODE_FAR / 4] = far.length / (layout.FAR_BYTES / 4);
  }
  return { nodeCount, nodes, farReaders: sharedInts(far.view()) };
}

function writeGates(
  nodes: Int32Array,
  first: number,
  { kind, fanin }: Pick<Model | Graph, 'kind' | 'fanin'>,
): void {
  for (let node = 0; node < kind.length; node++) {
    const record = (first + node) * WORDS;
    const start = fanin.start[node];
    const count = fanin.start[node + 1] - start;
    nodes[record + layout.NODE_HEAD / 4] = kind[node] === KIND.and ? count : SHAPES[kind[node]];
    for (let pin = 0; pin < count; pin++)
      nodes[record + layout.NODE_INPUTS / 4 + pin] = fanin.items[start + pin];
  }
}

/**
 * The compiler's second step: buffers and inverters dissolve into the lines that they lie on. One stays a node
 * only where it joins two stems, since its output can then be wrong on its own.
 */
import { IntList } from '../common/arrays.ts';
import type { Graph } from './graph.ts';
import { KIND, literal, nodeOf } from './model.ts';

export interface Folding {
  graph: Graph;
  /** For each old node, the new literal of its value. */
  literals: Int32Array;
  /** For each old node, the new edge that it lies on, or -1 if it lies on its literal's node. */
  edges: Int32Array;
}

export function foldBuffers({ kind, fanin: { start, items } }: Graph): Folding {
  const count = kind.length;
  const readers = new Int32Array(count);
  for (let edge = 0; edge < items.length; edge++) readers[nodeOf(items[edge])]++;
  const isBuffer = (node: number): boolean => kind[node] === KIND.and && start[node + 1] - start[node] === 1;

  // A run is a node and the buffers behind it, each the only reader of the one before.
  const head = new Int32Array(count);
  const runReaders = new Int32Array(count);
  for (let node = 0; node < count; node++) {
    const continues = isBuffer(node) && readers[nodeOf(items[start[node]])] === 1;
    head[node] = continues ? head[nodeOf(items[start[node]])] : node;
    runReaders[head[node]] = readers[node];
  }

  const literals = new Int32Array(count);
  const runEdge = new Int32Array(count).fill(-1);
  const isBranch = new Uint8Array(count);
  const kinds = new IntList(count >> 1);
  const starts = new IntList(count >> 1);
  const inputs = new IntList(count);
  const valueAt = (edge: number): number => literals[nodeOf(items[edge])] ^ (items[edge] & 1);
  starts.add(0);
  for (let node = 0; node < count; node++) {
    if (head[node] === node && isBuffer(node) && runReaders[node] === 1) isBranch[node] = 1;
    if (head[node] !== node || isBranch[node]) {
      literals[node] = valueAt(start[node]);
      continue;
    }
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      const added = inputs.add(valueAt(edge));
      if (isBranch[head[nodeOf(items[edge])]]) runEdge[head[nodeOf(items[edge])]] = added;
    }
    starts.add(inputs.length);
    literals[node] = literal(kinds.add(kind[node]));
  }

  const edges = new Int32Array(count);
  for (let node = 0; node < count; node++) edges[node] = runEdge[head[node]];
  return {
    graph: { kind: kinds.view(), fanin: { start: starts.view(), items: inputs.view() } },
    literals,
    edges,
  };
}

/**
 * The compiler's third step: the order of the nodes. A flipped stem's effect is followed in this order, and a
 * pattern is finished once it shows at a sink. So regions go cone by cone, shallowest sink first, which meets the
 * nearest sinks early and keeps a cone's values together in the cache.
 */
import { groupByKey, IntList } from '../common/arrays.ts';
import type { Graph } from './graph.ts';
import { KIND, nodeOf } from './model.ts';

/** The nodes in their new order, and the position in it at which each region starts. */
export function orderNodes(graph: Graph): { order: Int32Array; regionStart: Int32Array } {
  const { kind } = graph;
  const level = levelsOf(graph);
  const root = rootsOf(graph);
  const deepest = level.reduce((most, each) => Math.max(most, each), 0);
  // Sinks by level, then whatever nothing reads.
  const rank = level.map((depth, node) =>
    kind[node] === KIND.sink ? depth : root[node] === node ? deepest + 1 : -1,
  );
  const visited = postOrder(graph, level, groupByKey(rank, deepest + 2).items);

  // Each region moves as a whole to where its root stands.
  const regionOfRoot = new Int32Array(kind.length);
  let regions = 0;
  for (const node of visited) if (root[node] === node) regionOfRoot[node] = regions++;
  const { start, items } = groupByKey(
    visited.map((node) => regionOfRoot[root[node]]),
    regions,
  );
  return { order: items.map((position) => visited[position]), regionStart: start };
}

function levelsOf({ kind, fanin: { start, items } }: Graph): Int32Array {
  const level = new Int32Array(kind.length);
  for (let node = 0; node < kind.length; node++) {
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      level[node] = Math.max(level[node], level[nodeOf(items[edge])] + 1);
    }
  }
  return level;
}

/** For each node, the root of its region. */
function rootsOf({ kind, fanin: { start, items } }: Graph): Int32Array {
  const readers = new Int32Array(kind.length);
  const root = new Int32Array(kind.length);
  for (let node = kind.length - 1; node >= 0; node--) {
    if (readers[node] !== 1) root[node] = node;
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      readers[nodeOf(items[edge])]++;
      root[nodeOf(items[edge])] = root[node];
    }
  }
  return root;
}

/** Depth first from each of `origins`, deepest input first. */
function postOrder({ fanin: { start, items } }: Graph, level: Int32Array, origins: Int32Array): Int32Array {
  const seen = new Uint8Array(level.length);
  const visited = new IntList(level.length);
  const path: number[] = [];
  for (const origin of origins) {
    if (!seen[origin]) path.push(origin);
    while (path.length > 0) {
      const node = path[path.length - 1];
      seen[node] = 1;
      let next = -1;
      for (let edge = start[node]; edge < start[node + 1]; edge++) {
        const input = nodeOf(items[edge]);
        if (!seen[input] && (next < 0 || level[input] > level[next])) next = input;
      }
      if (next >= 0) path.push(next);
      else visited.add(path.pop() as number);
    }
  }
  return visited.view();
}

import { groupByKey, shared, sharedInts } from '../common/arrays.ts';
import { clockLevels } from '../faults/stuck-clocks.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { expand } from './expand.ts';
import { foldBuffers } from './fold.ts';
import { literal, type Model, nodeOf } from './model.ts';
import { orderNodes } from './order.ts';

/** Compiles a netlist, with its flip-flops cut, in linear time. */
export function compileModel(netlist: Netlist, expansion = expand(netlist)): Model {
  const { graph, literals, edges } = foldBuffers(expansion.graph);
  const { order, regionStart } = orderNodes(graph);

  const nodeCount = order.length;
  const newNode = new Int32Array(nodeCount);
  const newEdge = new Int32Array(graph.fanin.items.length);
  const kind = shared(Uint8Array, nodeCount);
  const fanin = { start: shared(Int32Array, nodeCount + 1), items: shared(Int32Array, newEdge.length) };
  const edgeNode = shared(Int32Array, newEdge.length);
  const renumbered = (folded: number): number => literal(newNode[nodeOf(folded)], folded & 1);
  for (let node = 0, edge = 0; node < nodeCount; node++) {
    const old = order[node];
    newNode[old] = node;
    kind[node] = graph.kind[old];
    for (let at = graph.fanin.start[old]; at < graph.fanin.start[old + 1]; at++, edge++) {
      newEdge[at] = edge;
      edgeNode[edge] = node;
      fanin.items[edge] = renumbered(graph.fanin.items[at]);
    }
    fanin.start[node + 1] = edge;
  }

  const regionOf = shared(Int32Array, nodeCount);
  for (let region = 0, node = 0; node < nodeCount; node++) {
    if (node === regionStart[region + 1]) region++;
    regionOf[node] = region;
  }

  const literalOf = (expanded: number): number => renumbered(literals[nodeOf(expanded)] ^ (expanded & 1));
  const lineOf = (expanded: number): number => {
    const edge = edges[nodeOf(expanded)];
    return edge < 0 ? literalOf(expanded) : literal(nodeCount + newEdge[edge], literalOf(expanded) & 1);
  };
  return {
    nodeCount,
    kind,
    fanin,
    fanout: groupByKey(fanin.items.map(nodeOf), nodeCount),
    edgeNode,
    regionStart,
    regionOf,
    sources: sharedInts(expansion.sources.map((source) => nodeOf(literalOf(source)))),
    sinks: sharedInts(expansion.sinks.map((sink) => nodeOf(literalOf(sink)))),
    inputCount: netlist.inputs.length,
    siteLine: sharedInts(expansion.sites.map(lineOf)),
    clockLevel: clockLevels(netlist),
    netLiteral: sharedInts(expansion.nets.map(literalOf)),
    levels: expansion.levels,
  };
}

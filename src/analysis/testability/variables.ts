/** The variables of each region's SSBDD: which of them repeat, and whether they are truly independent. */
import { IntList, type Lists } from '../../common/arrays.ts';
import { type Model, nodeOf, regionCount, rootOf } from '../../model/model.ts';

/** How far a probability can be trusted. Stored results hold the index. */
export const ACCURACIES = ['exact', 'approximate', 'limited'] as const;
export type Accuracy = (typeof ACCURACIES)[number];
export const ACCURACY = { exact: 0, approximate: 1, limited: 2 };

export interface Variables {
  /** For each edge that enters a region, the literal that it reads once buffers are passed over. -1 within a region. */
  ofEdge: Int32Array;
  /** For each region, the repeated variables that are given each value in turn, as nodes. */
  fixed: Lists;
  /** For each region, the `ACCURACY` of the signal probabilities within it. */
  accuracy: Uint8Array;
}

/** `valuesOf` counts the values that a node can have, and `effort` bounds a region's product of those. */
export function variablesOf(model: Model, effort: number, valuesOf: (node: number) => number): Variables {
  const { fanin, regionStart, regionOf } = model;
  const regions = regionCount(model);
  const ofEdge = variableEdges(model);
  const isolated = isolatedRegions(model);
  const accuracy = new Uint8Array(regions);
  const start = new Int32Array(regions + 1);
  const fixed = new IntList();
  const uses = new Int32Array(model.nodeCount);
  for (let region = 0; region < regions; region++) {
    const variables: number[] = [];
    for (let edge = fanin.start[regionStart[region]]; edge < fanin.start[regionStart[region + 1]]; edge++) {
      if (ofEdge[edge] >= 0 && uses[nodeOf(ofEdge[edge])]++ === 0) variables.push(nodeOf(ofEdge[edge]));
    }
    const isFree = (node: number): boolean =>
      fanin.start[node] === fanin.start[node + 1] ||
      (isolated[regionOf[node]] === 1 && accuracy[regionOf[node]] === ACCURACY.exact);
    if (!variables.every(isFree)) accuracy[region] = ACCURACY.approximate;
    let assignments = 1;
    for (const node of variables.filter((node) => uses[node] > 1).sort((a, b) => uses[b] - uses[a])) {
      assignments *= valuesOf(node);
      if (assignments > effort) accuracy[region] = ACCURACY.limited;
      else if (valuesOf(node) > 1) fixed.add(node);
    }
    start[region + 1] = fixed.length;
    for (const node of variables) uses[node] = 0;
  }
  return { ofEdge, fixed: { start, items: fixed.view() }, accuracy };
}

function variableEdges({ fanin: { start, items }, regionOf, edgeNode }: Model): Int32Array {
  const ofEdge = new Int32Array(items.length).fill(-1);
  for (let edge = 0; edge < items.length; edge++) {
    const driver = nodeOf(items[edge]);
    if (regionOf[driver] === regionOf[edgeNode[edge]]) continue;
    const behind = start[driver + 1] - start[driver] === 1 ? ofEdge[start[driver]] : -1;
    ofEdge[edge] = behind < 0 ? items[edge] : behind ^ (items[edge] & 1);
  }
  return ofEdge;
}

/** 1 for each region whose cone meets the rest of the circuit only at its root, so that nothing else depends on it. */
function isolatedRegions(model: Model): Uint8Array {
  const { fanout, edgeNode, regionOf } = model;
  const isolated = new Uint8Array(regionCount(model)).fill(1);
  for (let region = 0; region < isolated.length; region++) {
    const root = rootOf(model, region);
    const edges = fanout.items.subarray(fanout.start[root], fanout.start[root + 1]);
    const readerAt = (edge: number): number => regionOf[edgeNode[edge]];
    if (isolated[region] && edges.every((edge) => readerAt(edge) === readerAt(edges[0]))) continue;
    for (const edge of edges) isolated[readerAt(edge)] = 0;
  }
  return isolated;
}

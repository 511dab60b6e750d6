/**
 * SCOAP, the classic measure of the effort to set and to see a line. Inputs and flip-flops cost 1 to set, observation
 * points cost 0 to see, and each cell on the way adds 1. A complex cell counts as its expression.
 */
import { sitesOf } from '../../faults/sites.ts';
import { expand } from '../../model/expand.ts';
import type { Graph } from '../../model/graph.ts';
import { KIND, nodeOf } from '../../model/model.ts';
import { type Netlist, outputIndex, typeOf } from '../../netlist/netlist.ts';

/** By site. Infinity where it cannot be done. */
export interface Scoap {
  c0: Float64Array;
  c1: Float64Array;
  observability: Float64Array;
}

/** Reconvergence can double a cost at each level, and a large cost must not be taken for an impossible one. */
const capped = (cost: number): number => (cost === Infinity ? cost : Math.min(cost, Number.MAX_SAFE_INTEGER));

export function scoapOf(netlist: Netlist): Scoap {
  // Before buffers are folded, each site is a node of its own.
  const { graph, sites } = expand(netlist);
  const step = new Uint8Array(graph.kind.length);
  sitesOf(netlist).pin.forEach((pin, site) => {
    const isGateOutput =
      pin >= 0 &&
      outputIndex(netlist, pin) >= 0 &&
      typeOf(netlist, netlist.pinCell[pin]).storage.length === 0;
    if (isGateOutput) step[nodeOf(sites[site])] = 1;
  });
  const toSet = costsToSet(graph, step);
  const toSee = costsToSee(graph, step, toSet);
  return {
    c0: Float64Array.from(sites, (literal) => toSet[literal ^ 1]),
    c1: Float64Array.from(sites, (literal) => toSet[literal]),
    observability: Float64Array.from(sites, (literal) => toSee[nodeOf(literal)]),
  };
}

/** For each literal, the cost of making it true. */
function costsToSet({ kind, fanin: { start, items } }: Graph, step: Uint8Array): Float64Array {
  const cost = new Float64Array(2 * kind.length);
  for (let node = 0; node < kind.length; node++) {
    let one = kind[node] === KIND.source ? 1 : Infinity;
    let zero = kind[node] === KIND.zero ? 0 : one;
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      const toTrue = cost[items[edge]];
      const toFalse = cost[items[edge] ^ 1];
      if (edge === start[node]) [one, zero] = [toTrue, toFalse];
      else if (kind[node] === KIND.and) [one, zero] = [one + toTrue, Math.min(zero, toFalse)];
      else [one, zero] = [Math.min(one + toFalse, zero + toTrue), Math.min(one + toTrue, zero + toFalse)];
    }
    cost[2 * node] = capped(one + step[node]);
    cost[2 * node + 1] = capped(zero + step[node]);
  }
  return cost;
}

/** For each node, the cost of the cheapest path to a sink, with all that opens it. */
function costsToSee(
  { kind, fanin: { start, items } }: Graph,
  step: Uint8Array,
  toSet: Float64Array,
): Float64Array {
  const cost = new Float64Array(kind.length).fill(Infinity);
  for (let node = kind.length - 1; node >= 0; node--) {
    if (kind[node] === KIND.sink) cost[node] = 0;
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      let through = cost[node] + step[node];
      for (let side = start[node]; side < start[node + 1]; side++) {
        const input = items[side];
        if (side !== edge)
          through += kind[node] === KIND.xor ? Math.min(toSet[input], toSet[input ^ 1]) : toSet[input];
      }
      cost[nodeOf(items[edge])] = Math.min(cost[nodeOf(items[edge])], capped(through));
    }
  }
  return cost;
}

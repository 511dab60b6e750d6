import type { Netlist } from '../../netlist/netlist.ts';
import { IS_INVERTED, IS_OR, IS_SINK, type Network, networkOf } from './network.ts';

/** The terminals, as successors. */
export const TERMINAL_0 = -1;
export const TERMINAL_1 = -2;

/**
 * Structurally synthesised BDDs. A node's literal is its variable, perhaps inverted; the walk from a graph's first
 * node along the literals' values ends in the terminal that is the graph's value. Edges lead to later nodes, and a
 * graph reads only sources and earlier graphs, so `nodeVariable` also gives the graphs' dependencies.
 */
export interface Ssbdd {
  /**
   * Variables below this are sources: the inputs; the outputs of flip-flops and other cells that are not plain
   * logic; tied and undriven nets. Variable `sourceCount + g` is the value of graph `g`.
   */
  sourceCount: number;
  /** Graphs from this one on are observed: the outputs, then the input pins of the cells that are not plain logic. */
  firstObserved: number;
  /** For each variable, its net; -1 for a line within a cell. An inverted output is its net's complement. */
  variableNet: Int32Array;
  /** For each variable, the site that drives it (-1 if none does), or at which it is observed. */
  variableSite: Int32Array;
  /** Graph `g` has the nodes from `graphStart[g]` up to `graphStart[g + 1]`. */
  graphStart: Int32Array;
  nodeVariable: Int32Array;
  nodeInverted: Uint8Array;
  /** The successor for a literal of 0: a node or a terminal. */
  nodeZero: Int32Array;
  nodeOne: Int32Array;
  /** The site under which the node's faults are listed: a source's driver, or a branch's pin or output. */
  nodeSite: Int32Array;
}

/** `region`: a graph for each fan-out-free region. `gate`: a graph for each gate, with a node for each pin. */
export type SsbddLevel = 'region' | 'gate';

/** The SSBDDs of a netlist. Faults `2m` and `2m + 1` of the `ssbdd` list are node `m`'s variable stuck at 0 and 1. */
export function synthesiseSsbdd(netlist: Netlist, level: SsbddLevel = 'region'): Ssbdd {
  return graphsOf(networkOf(netlist), level).ssbdd;
}

/** For each signal, its variable as its readers see it (-1 within a graph) and the number of nodes below it. */
function measure(
  network: Network,
  level: SsbddLevel,
): { seenAs: Int32Array; size: Int32Array; roots: number[] } {
  const { signalCount, sourceCount, readers, site, operandStart, operandSignal } = network;
  const seenAs = new Int32Array(signalCount);
  const size = new Int32Array(signalCount);
  const roots: number[] = [];
  for (let signal = 0; signal < signalCount; signal++) {
    const isSource = signal < sourceCount;
    const isRoot = isSource
      ? readers[signal] !== 1 && site[signal] >= 0
      : readers[signal] !== 1 || level === 'gate';
    seenAs[signal] = isRoot ? sourceCount + roots.push(signal) - 1 : isSource ? signal : -1;
    size[signal] = isSource ? 1 : 0;
    for (let at = operandStart[signal]; at < operandStart[signal + 1]; at++) {
      size[signal] += seenAs[operandSignal[at]] < 0 ? size[operandSignal[at]] : 1;
    }
  }
  return { seenAs, size, roots };
}

/** The number of nodes, without making them. */
export function countNodes(network: Network): number {
  const { size, roots } = measure(network, 'region');
  return roots.reduce((sum, root) => sum + size[root], 0);
}

/** The graphs; and for each node its operand in the network and the gate that has it, or -1 at a source's driver. */
export function graphsOf(
  network: Network,
  level: SsbddLevel,
): { ssbdd: Ssbdd; nodeOperand: Int32Array; nodeGate: Int32Array } {
  const { signalCount, sourceCount, kind, site, operandStart, operandSignal, operandInverted } = network;
  const { seenAs, size, roots } = measure(network, level);
  const ssbdd = emptyGraphs(network, roots, size);
  const nodeOperand = new Int32Array(ssbdd.nodeSite.length).fill(-1);
  const nodeGate = nodeOperand.slice();

  // Handed down from the roots: a gate's first node, whether the path above it inverts, and its two exits.
  const first = new Int32Array(signalCount);
  const odd = new Uint8Array(signalCount);
  const exitZero = new Int32Array(signalCount).fill(TERMINAL_0);
  const exitOne = new Int32Array(signalCount).fill(TERMINAL_1);
  for (const [graph, root] of roots.entries()) {
    first[root] = ssbdd.graphStart[graph];
    if (root >= sourceCount) continue;
    ssbdd.nodeVariable[first[root]] = root;
    ssbdd.nodeSite[first[root]] = site[root];
  }

  for (let gate = signalCount - 1; gate >= sourceCount; gate--) {
    const parity = odd[gate] ^ (kind[gate] & IS_INVERTED ? 1 : 0);
    const isOr = (kind[gate] & IS_OR) !== parity;
    for (let at = operandStart[gate], node = first[gate]; at < operandStart[gate + 1]; at++) {
      const read = operandSignal[at];
      const next = node + (seenAs[read] < 0 ? size[read] : 1);
      const isLast = at + 1 === operandStart[gate + 1];
      const zero = isOr && !isLast ? next : exitZero[gate];
      const one = !isOr && !isLast ? next : exitOne[gate];
      if (seenAs[read] < 0) {
        first[read] = node;
        odd[read] = parity ^ operandInverted[at];
        exitZero[read] = zero;
        exitOne[read] = one;
      } else {
        const atDriver = seenAs[read] < sourceCount && site[read] >= 0;
        ssbdd.nodeVariable[node] = seenAs[read];
        ssbdd.nodeInverted[node] = parity ^ operandInverted[at];
        ssbdd.nodeZero[node] = zero;
        ssbdd.nodeOne[node] = one;
        ssbdd.nodeSite[node] = atDriver ? site[read] : network.operandSite[at];
        nodeOperand[node] = atDriver ? -1 : at;
        nodeGate[node] = atDriver ? -1 : gate;
      }
      node = next;
    }
  }
  return { ssbdd, nodeOperand, nodeGate };
}

function emptyGraphs({ sourceCount, kind, net, site }: Network, roots: number[], size: Int32Array): Ssbdd {
  const graphStart = new Int32Array(roots.length + 1);
  for (const [graph, root] of roots.entries()) graphStart[graph + 1] = graphStart[graph] + size[root];
  const nodes = graphStart[roots.length];
  const signals = new Int32Array(sourceCount + roots.length).map((_, variable) =>
    variable < sourceCount ? variable : roots[variable - sourceCount],
  );
  return {
    sourceCount,
    firstObserved: roots.findLastIndex((root) => !(kind[root] & IS_SINK)) + 1,
    variableNet: signals.map((signal) => net[signal]),
    variableSite: signals.map((signal) => site[signal]),
    graphStart,
    nodeVariable: new Int32Array(nodes),
    nodeInverted: new Uint8Array(nodes),
    nodeZero: new Int32Array(nodes).fill(TERMINAL_0),
    nodeOne: new Int32Array(nodes).fill(TERMINAL_1),
    nodeSite: new Int32Array(nodes),
  };
}

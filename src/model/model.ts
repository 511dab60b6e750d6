/**
 * The circuit as every simulator and analysis sees it: flat arrays in shared memory, linear in the netlist.
 *
 * A *node* is a source, a constant, an AND of up to four inputs, an XOR of two, or a sink. Inversions lie on the
 * edges: a *literal* is `2 * node + inverted`. An *edge* is a position in `fanin.items`.
 *
 * A *line* is a place where a value can be wrong: line `n` is the output of node `n`, and line `nodeCount + e` is
 * edge `e`, named only when it is a branch of a stem. A line's value is its node's, before any inversion.
 *
 * A *region* is fan-out-free: all its nodes but the last, its *root*, have exactly one reader, in the same
 * region. A root is a stem, a sink or read by nothing. Nodes come after their inputs, region by region.
 */
import type { Lists } from '../common/arrays.ts';
import type { FaultModel } from '../faults/fault-set.ts';
import { X } from '../netlist/logic.ts';

export const KIND = { source: 0, zero: 1, unknown: 2, and: 3, xor: 4, sink: 5 } as const;

/** The most inputs of an AND node. Wider gates become trees. */
export const MAX_FANIN = 4;

export interface Model {
  nodeCount: number;
  /** For each node, a value of `KIND`. */
  kind: Uint8Array;
  /** For each node, the literals that it reads. */
  fanin: Lists;
  /** For each node, the edges that read it, ascending. */
  fanout: Lists;
  /** For each edge, the node that it enters. */
  edgeNode: Int32Array;
  /** Region `r` has the nodes from `regionStart[r]` up to `regionStart[r + 1]`. */
  regionStart: Int32Array;
  regionOf: Int32Array;
  /** For each pattern column (inputs, then flip-flops), its source node. */
  sources: Int32Array;
  /** For each observation point (outputs, then the flip-flops' next states), its sink node. */
  sinks: Int32Array;
  /** The first `inputCount` sources are inputs. */
  inputCount: number;
  /** For each fault site, `2 * line + inverted`: the site's value is the line's, perhaps inverted. */
  siteLine: Int32Array;
  /** For each site that only clocks flip-flops, its idle level; X for the others. */
  clockLevel: Uint8Array;
  /** For each net of the netlist, the literal of its fault-free value. */
  netLiteral: Int32Array;
  /** The most cells on a path from a source to a sink. */
  levels: number;
}

export const literal = (node: number, inverted = 0): number => 2 * node + inverted;
export const nodeOf = (literal: number): number => literal >> 1;

export function regionCount(model: Model): number {
  return model.regionStart.length - 1;
}

export function rootOf(model: Model, region: number): number {
  return model.regionStart[region + 1] - 1;
}

/** The node whose value a line carries. */
export function driverOfLine(model: Model, line: number): number {
  return line < model.nodeCount ? line : nodeOf(model.fanin.items[line - model.nodeCount]);
}

/** The line by which an edge arrives: a branch, or else the output of the node that it reads. */
export function lineOfEdge({ fanin, fanout, nodeCount }: Model, edge: number): number {
  const driver = nodeOf(fanin.items[edge]);
  return fanout.start[driver + 1] - fanout.start[driver] === 1 ? driver : nodeCount + edge;
}

/** The region that a line lies in; a branch belongs to the region that it enters. */
export function regionOfLine(model: Model, line: number): number {
  return model.regionOf[line < model.nodeCount ? line : model.edgeNode[line - model.nodeCount]];
}

/** A netlist's fault code (`2 * site + value`) as the model's: `2 * line + value`. A stuck clock is an idle one. */
export function lineFault(model: Model, code: number, faultModel: FaultModel = 'stuck-at'): number {
  const idle = faultModel === 'stuck-at' ? model.clockLevel[code >> 1] : X;
  return model.siteLine[code >> 1] ^ (idle === X ? code & 1 : idle);
}

/** Whether the circuit makes X by itself, through an undriven net, a black box or a three-state net. */
export function makesUnknown(model: Model): boolean {
  return model.kind.includes(KIND.unknown);
}

export function modelBytes(model: Model): number {
  const arrays = Object.values({ ...model, ...model.fanin }).concat(Object.values(model.fanout));
  return arrays.reduce((sum: number, array) => sum + (ArrayBuffer.isView(array) ? array.byteLength : 0), 0);
}

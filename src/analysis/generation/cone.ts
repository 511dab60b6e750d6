import { IntList } from '../../common/arrays.ts';
import { MAX_FANIN } from '../../model/model.ts';
import { SHAPE, widthOf } from './circuit.ts';
import { NEVER } from './costs.ts';
import { type Implications, IN_CUBE } from './implications.ts';
import { NodeQueue } from './queue.ts';

/** The nodes by which the flip of a root could still reach an observed sink, added to a search as faulty gates. */
export class Cone {
  /** For each node of the cone, about how many columns must be set to take the effect through it to a sink. */
  readonly distance: Float64Array;
  /** False if the cone was cut short, so that finding no test in it proves nothing. */
  whole = true;
  private readonly values: Implications;
  private readonly costs: Float64Array;
  private readonly queue: NodeQueue;
  private readonly nodes = new IntList();

  constructor(values: Implications, costs: Float64Array) {
    this.values = values;
    this.costs = costs;
    this.queue = new NodeQueue(values.circuit);
    this.distance = new Float64Array(values.nodeCount);
  }

  /** Adds the cone of `root`, ending at a sink once it has `limit` nodes. Returns false if it holds no sink. */
  open(root: number, limit: number): boolean {
    const { values, nodes } = this;
    if (!this.spread(root, limit)) return false;
    for (let at = nodes.length - 1; at >= 0; at--) this.measure(nodes.at(at));
    values.shape[values.nodeCount + root] = SHAPE.leaf;
    values.imply(values.onPath(root));
    for (let at = 0; at < nodes.length; at++) {
      const node = nodes.at(at);
      if (!values.inCone[node]) continue;
      values.horizon = node;
      if (node !== root) this.addGate(node);
      if (this.distance[node] === NEVER) values.imply(values.onPath(node) ^ 1);
    }
    return true;
  }

  close(): void {
    const { nodes, values } = this;
    for (let at = 0; at < nodes.length; at++) values.inCone[nodes.at(at)] = 0;
    values.work += 2 * nodes.length;
    values.horizon = values.nodeCount;
    nodes.length = 0;
  }

  private spread(root: number, limit: number): boolean {
    const { values, nodes, queue } = this;
    const { observed } = values.circuit;
    let sinks = 0;
    this.whole = true;
    for (let node = root; node >= 0; node = queue.take()) {
      if (sinks > 0 && nodes.length >= limit) {
        this.whole = false;
        queue.clear();
      } else if (node === root || !this.isBlocked(node)) {
        values.inCone[node] = 1;
        nodes.add(node);
        sinks += observed[node];
        queue.addReaders(node);
      }
    }
    return sinks > 0;
  }

  /** Whether the cube holds a gate at 0 through an input that the fault cannot change. */
  private isBlocked(node: number): boolean {
    const { shape, inputs, isTrue, depthOf, inCone } = this.values;
    if (!isTrue[2 * node + 1] || shape[node] === SHAPE.xor) return false;
    for (let at = MAX_FANIN * node; at < MAX_FANIN * node + shape[node]; at++) {
      const input = inputs[at];
      if (isTrue[input ^ 1] && !inCone[input >> 1] && depthOf[input >> 1] === IN_CUBE) return true;
    }
    return false;
  }

  /** Finds a node's distance from those of its readers, or drops it if it leads to no sink. */
  private measure(node: number): void {
    const { costs, distance } = this;
    const { shape, inputs, inCone, isTrue, circuit } = this.values;
    const { start, items } = circuit.readers;
    let leads = circuit.observed[node];
    let least = leads ? 0 : NEVER;
    for (let at = start[node]; at < start[node + 1]; at++) {
      if (!inCone[items[at] >> 1]) continue;
      leads = 1;
      least = Math.min(least, distance[items[at] >> 1]);
    }
    inCone[node] = leads;
    // The sides of the root are among the fault's conditions.
    const width = node === this.nodes.at(0) ? 0 : widthOf(shape[node]);
    for (let at = MAX_FANIN * node; leads && at < MAX_FANIN * node + width; at++) {
      const side = inputs[at];
      if (inCone[side >> 1]) continue;
      const cost = shape[node] === SHAPE.xor ? Math.min(costs[side], costs[side ^ 1]) : costs[side];
      if (!isTrue[side] || cost === NEVER) least += cost;
    }
    distance[node] = least;
  }

  private addGate(node: number): void {
    const { values } = this;
    const { shape, inputs, inCone, nodeCount } = values;
    const gate = nodeCount + node;
    shape[gate] = shape[node];
    for (let pin = widthOf(shape[node]) - 1; pin >= 0; pin--) {
      const input = inputs[MAX_FANIN * node + pin];
      inputs[MAX_FANIN * gate + pin] = inCone[input >> 1] ? input + 2 * nodeCount : input;
    }
    values.checkGate(gate);
  }
}

import { IntList } from '../../common/arrays.ts';
import { MAX_FANIN } from '../../model/model.ts';
import { X } from '../../netlist/logic.ts';
import { type Circuit, entryOf, SHAPE } from './circuit.ts';
import { cheaper, NEVER } from './costs.ts';
import { type Implications, IN_CUBE } from './implications.ts';

/** `unknown` says that the way taken needs a value of an X. */
type Ending = 'justified' | 'conflict' | 'unknown';

/** The decisions of a search: a path from the fault to a sink, and then a reason for each value that it needs. */
export class Descent {
  /** The entries of the cube that the last descent found. */
  readonly entries = new IntList();
  private readonly circuit: Circuit;
  private readonly values: Implications;
  private readonly costs: Float64Array;
  private readonly distance: Float64Array;
  /** The literals that are yet to be justified. */
  private readonly pending = new IntList();
  /** For each good and faulty variable, the last descent that needed it. */
  private readonly neededIn: Float64Array;
  private descents = 0;

  constructor(values: Implications, costs: Float64Array, distance: Float64Array) {
    this.circuit = values.circuit;
    this.values = values;
    this.costs = costs;
    this.distance = distance;
    this.neededIn = new Float64Array(2 * values.nodeCount);
  }

  /** Goes on from the values so far. After a conflict is undone, it starts again from the root. */
  descend(root: number, conditions: IntList): Ending {
    const { values, pending } = this;
    this.descents++;
    pending.length = this.entries.length = 0;
    for (let at = 0; at < conditions.length; at++)
      if (conditions.at(at) < 0 && !this.settle(~conditions.at(at))) return 'conflict';
    const sink = this.sensitise(root);
    if (sink < 0) return 'conflict';
    pending.add(values.literalOf(values.nodeCount + sink));
    pending.add(values.literalOf(sink));
    for (let at = conditions.length - 1; at >= 0; at--) {
      const condition = conditions.at(at);
      pending.add(condition < 0 ? values.literalOf(~condition) : condition);
    }
    return this.justify();
  }

  /** Chooses a path from the root, and returns the sink at its end; -1 on a conflict. */
  private sensitise(root: number): number {
    const { values, circuit } = this;
    const { distance } = this;
    const { start, items } = circuit.readers;
    let node = root;
    while (!circuit.observed[node]) {
      let next = -1;
      for (let at = start[node]; at < start[node + 1]; at++) {
        const reader = items[at] >> 1;
        if (!values.inCone[reader] || values.isTrue[values.onPath(reader) ^ 1]) continue;
        if (next < 0 || distance[reader] < distance[next]) next = reader;
        if (!values.isTrue[values.onPath(reader)]) continue;
        next = reader;
        break;
      }
      if (!values.isTrue[values.onPath(next)] && !this.decide(values.onPath(next))) return -1;
      if (values.shape[next] === SHAPE.xor && !this.settleInputs(next)) return -1;
      node = next;
    }
    return node;
  }

  private justify(): Ending {
    const { values, pending, neededIn, descents, circuit } = this;
    const { shape, inputs, depthOf, nodeCount } = values;
    while (pending.length > 0) {
      const literal = pending.at(--pending.length);
      const gate = literal >> 1;
      if (neededIn[gate] === descents || depthOf[gate] === IN_CUBE) continue;
      neededIn[gate] = descents;
      values.work++;
      const first = MAX_FANIN * gate;
      if (shape[gate] === SHAPE.leaf) {
        if (gate >= nodeCount) continue;
        if (circuit.fixed[gate] === X) return 'unknown';
        this.entries.add(entryOf(circuit, literal));
      } else if (shape[gate] === SHAPE.xor) {
        if (!this.settleInputs(gate)) return 'conflict';
        pending.add(values.literalOf(inputs[first] >> 1));
        pending.add(values.literalOf(inputs[first + 1] >> 1));
      } else if (literal & 1) {
        const zero = this.easiestZero(gate);
        if (!values.isTrue[zero] && !this.decide(zero)) return 'conflict';
        pending.add(zero);
      } else for (let at = first; at < first + shape[gate]; at++) pending.add(inputs[at]);
    }
    return 'justified';
  }

  /** The complement of one input of an AND gate that is to be 0: one that is false already, if any will do. */
  private easiestZero(gate: number): number {
    const { shape, inputs, isTrue, depthOf, nodeCount } = this.values;
    let best = -1;
    let bestCost = NEVER;
    let bestIsSet = false;
    for (let at = MAX_FANIN * gate; at < MAX_FANIN * gate + shape[gate]; at++) {
      const zero = inputs[at] ^ 1;
      const variable = zero >> 1;
      if (isTrue[zero ^ 1]) continue;
      const isPaid = this.neededIn[variable] === this.descents || depthOf[variable] === IN_CUBE;
      if (isTrue[zero] && (isPaid || isTrue[this.values.onPath(variable % nodeCount)])) return zero;
      const cost = this.costOf(zero);
      const isSet = isTrue[zero] === 1 && cost !== NEVER;
      if (best >= 0 && (isSet === bestIsSet ? cost >= bestCost : bestIsSet)) continue;
      best = zero;
      bestCost = cost;
      bestIsSet = isSet;
    }
    return best;
  }

  /** Gives both inputs of an XOR gate a value, by the cheaper way to its output if that has one. */
  private settleInputs(gate: number): boolean {
    const { inputs, isTrue } = this.values;
    const a = inputs[MAX_FANIN * gate];
    const b = inputs[MAX_FANIN * gate + 1];
    if (this.values.literalOf(gate) >= 0 && !isTrue[a] && !isTrue[a ^ 1]) {
      const partner = b ^ isTrue[2 * gate];
      const takesA = this.costOf(a) + this.costOf(partner) <= this.costOf(a ^ 1) + this.costOf(partner ^ 1);
      return this.decide(takesA ? a : a ^ 1);
    }
    return this.settle(a >> 1) && this.settle(b >> 1);
  }

  /** Gives a good variable its cheaper value, unless it has one. */
  private settle(variable: number): boolean {
    return this.values.literalOf(variable) >= 0 || this.decide(cheaper(this.costs, variable));
  }

  /** A faulty node may well take the value that the good one cannot. */
  private costOf(literal: number): number {
    const good = literal % this.costs.length;
    const cost = this.costs[good];
    return good === literal || cost !== NEVER ? cost : this.costs[good ^ 1] + 1;
  }

  private decide(literal: number): boolean {
    this.values.depth++;
    this.values.imply(literal);
    return this.values.propagate();
  }
}

/**
 * The structural search, in the manner of FAN: it implies what a fault needs, leads its effect along the cheapest
 * path to a sink, and then justifies each value back to the columns, deciding only where a gate leaves a choice.
 * It works on top of a cube, so that one pattern can be made to detect many faults.
 */
import { IntList } from '../../common/arrays.ts';
import { MAX_FANIN } from '../../model/model.ts';
import { X } from '../../netlist/logic.ts';
import { Backtracker } from './backtrack.ts';
import { type Circuit, type Cube, entryOf, FREE, having, oncePerCircuit, SHAPE } from './circuit.ts';
import { Cone } from './cone.ts';
import { measureCosts, NEVER } from './costs.ts';
import { Implications, IN_CUBE } from './implications.ts';
import { Sight } from './sight.ts';
import { listConditions, rootOfTarget } from './targets.ts';

/** A cube, a proof that the cube in hand extends to no test, or neither. */
export type Finding = Cube | 'impossible' | 'aborted';

/** How a descent from the fault to the columns ended. */
type Descent = 'justified' | 'conflict' | 'unknown';

/** Most effects reach one of the nearest sinks, so the search looks there before it takes on a whole cone. */
export const NEAR_CONE = 128;
const CONE_LIMITS = [NEAR_CONE, Number.POSITIVE_INFINITY];

class Search {
  private readonly circuit: Circuit;
  private readonly values: Implications;
  private readonly backtracker: Backtracker;
  private readonly cone: Cone;
  private readonly costs: Float64Array;
  private readonly conditions = new IntList();
  /** The literals that the descent has yet to justify, and the entries of the cube that it has found. */
  private readonly pending = new IntList();
  private readonly entries = new IntList();
  /** For each good and faulty variable, the last descent that needed it. */
  private readonly neededIn: Float64Array;
  private descents = 0;
  readonly sight: Sight;
  private readonly constantCount: number;
  private salt = 0;
  private costedAt = 0;

  constructor(circuit: Circuit) {
    const { length } = circuit.shape;
    this.circuit = circuit;
    this.values = new Implications(circuit);
    this.backtracker = new Backtracker(this.values);
    this.costs = new Float64Array(2 * length);
    this.cone = new Cone(this.values, this.costs);
    this.neededIn = new Float64Array(2 * length);
    this.sight = new Sight(this.values);
    for (let node = 0; node < length; node++)
      if (circuit.fixed[node] < X) this.values.imply(having(node, circuit.fixed[node]));
    this.values.propagate();
    this.constantCount = this.values.size;
  }

  /** The steps taken since the restart. */
  get work(): number {
    return this.values.work;
  }

  /** Starts on a new cube. What follows depends on no earlier call. */
  restart(salt: number, cube: Cube = new Int32Array(0)): void {
    this.values.undo(this.constantCount);
    this.values.work = this.costedAt = 0;
    this.sight.forget();
    this.salt = salt;
    this.extend(cube);
    this.measure();
  }

  /** Adds the entries of `cube` whose columns are still open to the cube in hand. */
  extend(cube: Cube): void {
    const { values, circuit } = this;
    for (let at = 0; at < cube.length; at++) {
      const literal = having(circuit.model.sources[cube[at] >> 1], cube[at] & 1);
      if (!values.isTrue[literal ^ 1]) values.imply(literal);
    }
    values.propagate();
    // Measuring takes a pass over the circuit, so it waits until the search has done as much work.
    if (this.work - this.costedAt > values.nodeCount) this.measure();
  }

  /** The cube in hand. */
  cube(): Cube {
    const { model, fixed } = this.circuit;
    const literals = model.sources.map((node) => (fixed[node] === FREE ? this.values.literalOf(node) : -1));
    return literals.filter((literal) => literal >= 0).map((literal) => entryOf(this.circuit, literal));
  }

  /** What must be added to the cube in hand to detect a target, looked for in cones of about each size in turn. */
  find(target: number, backtracks: number, coneLimits = CONE_LIMITS): Finding {
    for (let at = 0; ; at++) {
      const finding = this.findWithin(target, backtracks, coneLimits[at]);
      if (finding !== 'aborted' || this.cone.whole || at === coneLimits.length - 1) return finding;
    }
  }

  private findWithin(target: number, backtracks: number, coneLimit: number): Finding {
    const { values, circuit, conditions } = this;
    listConditions(circuit, target, conditions);
    if (this.isRuledOut()) return 'impossible';

    const cubeSize = values.size;
    values.depth = 0;
    for (let at = 0; at < conditions.length; at++)
      if (conditions.at(at) >= 0) values.imply(conditions.at(at));
    const finding = this.findInCone(target, backtracks, coneLimit);
    values.undo(cubeSize);
    values.forgetLessons();
    values.depth = IN_CUBE;
    this.cone.close();
    return finding;
  }

  private measure(): void {
    measureCosts(this.circuit, this.values.isTrue, this.salt, this.costs);
    this.costedAt = this.work;
  }

  private isRuledOut(): boolean {
    const { conditions, costs, values } = this;
    for (let at = 0; at < conditions.length; at++) {
      const condition = conditions.at(at);
      const literal = condition < 0 ? this.cheaper(~condition) : condition;
      if (costs[literal] === NEVER || (condition >= 0 && values.isTrue[literal ^ 1])) return true;
    }
    return false;
  }

  private findInCone(target: number, backtracks: number, coneLimit: number): Finding {
    const { values, cone, circuit } = this;
    const root = rootOfTarget(circuit, target);
    if (!cone.open(root, coneLimit)) return 'impossible';
    values.horizon = Math.max(values.horizon, circuit.excited[target] >> 1);
    for (let left = backtracks; ; left--) {
      const descent = values.propagate() ? this.descend(root) : 'conflict';
      if (descent === 'justified') return this.entries.view().slice();
      if (descent === 'conflict' && values.depth === 0 && cone.whole) return 'impossible';
      if (descent === 'unknown' || values.depth === 0 || left === 0) return 'aborted';
      this.backtracker.backtrack();
    }
  }

  private descend(root: number): Descent {
    const { values, conditions, pending } = this;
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
    const { distance } = this.cone;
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

  private justify(): Descent {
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
    return this.values.literalOf(variable) >= 0 || this.decide(this.cheaper(variable));
  }

  private cheaper(node: number): number {
    return this.costs[2 * node] < this.costs[2 * node + 1] ? 2 * node : 2 * node + 1;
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

export const searchOf = oncePerCircuit((circuit) => new Search(circuit));

import { IntList } from '../../common/arrays.ts';
import { MAX_FANIN } from '../../model/model.ts';
import { X } from '../../netlist/logic.ts';
import { type BitMatrix, getTrit } from '../../patterns/bit-matrix.ts';
import { type Circuit, type Cube, entryOf, FREE, having, oncePerCircuit, SHAPE, widthOf } from './circuit.ts';
import { NodeQueue } from './queue.ts';
import { listConditions, rootOfTarget } from './targets.ts';

/** Finds the columns of a pattern that matter to some of the faults that it detects. The rest are free for others. */
class Relaxer {
  private readonly circuit: Circuit;
  private readonly queue: NodeQueue;
  /** By literal, 1 if it is known to be true. The two differ only at the `changed` nodes. */
  private readonly good: Uint8Array;
  private readonly faulty: Uint8Array;
  private readonly changed = new IntList();
  /** For each node, about how many columns its good value rests on. */
  private readonly costs: Float32Array;
  /** 1 for each node whose good value the cube implies. */
  private readonly kept: Uint8Array;
  /** For each node, the last trace that followed its faulty value. */
  private readonly tracedIn: Float64Array;
  private traces = 0;
  private readonly conditions = new IntList();
  /** Nodes whose good value is to be kept, and `~node` for a faulty value. */
  private readonly pending = new IntList();
  private readonly entries = new IntList();

  constructor(circuit: Circuit) {
    const { length } = circuit.shape;
    this.circuit = circuit;
    this.queue = new NodeQueue(circuit);
    this.good = new Uint8Array(2 * length);
    this.faulty = new Uint8Array(2 * length);
    this.costs = new Float32Array(length);
    this.kept = new Uint8Array(length);
    this.tracedIn = new Float64Array(length);
  }

  /** A part of a pattern that detects all of `targets`, as the whole must. */
  relax(patterns: BitMatrix, pattern: number, targets: Iterable<number>): Cube {
    const { circuit, conditions, pending, changed, good, faulty } = this;
    this.load(patterns, pattern);
    for (const target of targets) {
      const root = rootOfTarget(circuit, target);
      const sink = this.flip(root);
      pending.add(~sink);
      pending.add(sink);
      listConditions(circuit, target, conditions);
      for (const condition of conditions.view()) pending.add(condition < 0 ? ~condition : condition >> 1);
      this.trace(root);
      for (; changed.length > 0; changed.length--) {
        const one = 2 * changed.at(changed.length - 1);
        faulty[one] = good[one];
        faulty[one + 1] = good[one + 1];
      }
    }
    return this.entries.view().slice();
  }

  private load(patterns: BitMatrix, pattern: number): void {
    const { good, costs } = this;
    const { shape, inputs, fixed, columnOf } = this.circuit;
    for (let node = 0; node < shape.length; node++) {
      if (shape[node] === SHAPE.leaf) {
        const value = fixed[node] === FREE ? getTrit(patterns, columnOf[node], pattern) : fixed[node];
        good[2 * node] = good[2 * node + 1] = 0;
        if (value !== X) good[having(node, value)] = 1;
        costs[node] = Number(fixed[node] === FREE);
        continue;
      }
      this.evaluate(node, good);
      const byOne = good[2 * node + 1] && shape[node] !== SHAPE.xor;
      let cost = byOne ? Number.POSITIVE_INFINITY : 0;
      for (let at = MAX_FANIN * node, end = at + widthOf(shape[node]); at < end; at++) {
        if (!byOne) cost += costs[inputs[at] >> 1];
        else if (good[inputs[at] ^ 1]) cost = Math.min(cost, costs[inputs[at] >> 1]);
      }
      costs[node] = cost;
    }
    this.faulty.set(good);
    this.kept.fill(0);
    this.entries.length = 0;
  }

  private evaluate(node: number, isTrue: Uint8Array): void {
    const { shape, inputs } = this.circuit;
    const a = inputs[MAX_FANIN * node];
    let one = isTrue[a];
    let zero = isTrue[a ^ 1];
    if (shape[node] === SHAPE.xor) {
      const b = inputs[MAX_FANIN * node + 1];
      one = (isTrue[a] & isTrue[b ^ 1]) | (isTrue[a ^ 1] & isTrue[b]);
      zero = (isTrue[a] & isTrue[b]) | (isTrue[a ^ 1] & isTrue[b ^ 1]);
    } else {
      for (let at = MAX_FANIN * node + 1; at < MAX_FANIN * node + shape[node]; at++) {
        one &= isTrue[inputs[at]];
        zero |= isTrue[inputs[at] ^ 1];
      }
    }
    isTrue[2 * node] = one;
    isTrue[2 * node + 1] = zero;
  }

  /** Simulates the flip of a root up to the first sink that shows it, and returns that sink. */
  private flip(root: number): number {
    const { good, faulty, queue } = this;
    faulty[2 * root] = good[2 * root + 1];
    faulty[2 * root + 1] = good[2 * root];
    for (let node = root; node >= 0; node = queue.take()) {
      const one = 2 * node;
      if (node !== root) this.evaluate(node, faulty);
      if (faulty[one] === good[one] && faulty[one + 1] === good[one + 1]) continue;
      this.changed.add(node);
      if (this.circuit.observed[node] && (good[one] & faulty[one + 1] || good[one + 1] & faulty[one])) {
        queue.clear();
        return node;
      }
      queue.addReaders(node);
    }
    throw new Error('A pattern does not detect a fault that the engine credits it with.');
  }

  /** Keeps whatever the pending values rest on. */
  private trace(root: number): void {
    const { pending, kept, tracedIn, circuit } = this;
    const { shape, inputs } = circuit;
    const trace = ++this.traces;
    while (pending.length > 0) {
      const item = pending.at(--pending.length);
      const node = item < 0 ? ~item : item;
      // The root's flip rests on the fault's conditions, and nothing before the root can be wrong.
      const isFaulty = item < 0 && node > root && shape[node] !== SHAPE.leaf;
      if (isFaulty ? tracedIn[node] === trace : kept[node]) continue;
      if (isFaulty) tracedIn[node] = trace;
      else kept[node] = 1;
      const isTrue = isFaulty ? this.faulty : this.good;
      const plane = isFaulty ? -1 : 0;
      if (shape[node] === SHAPE.leaf) {
        if (circuit.fixed[node] === FREE) this.entries.add(entryOf(circuit, having(node, isTrue[2 * node])));
      } else if (shape[node] !== SHAPE.xor && isTrue[2 * node + 1]) {
        pending.add(this.easiestZero(node, isTrue) ^ plane);
      } else {
        for (let pin = 0; pin < widthOf(shape[node]); pin++)
          pending.add((inputs[MAX_FANIN * node + pin] >> 1) ^ plane);
      }
    }
  }

  /** The node of the input that best explains why an AND gate is 0. */
  private easiestZero(gate: number, isTrue: Uint8Array): number {
    const { shape, inputs } = this.circuit;
    let best = -1;
    for (let at = MAX_FANIN * gate; at < MAX_FANIN * gate + shape[gate]; at++) {
      if (!isTrue[inputs[at] ^ 1]) continue;
      const node = inputs[at] >> 1;
      if (this.kept[node]) return node;
      if (best < 0 || this.costs[node] < this.costs[best]) best = node;
    }
    return best;
  }
}

export const relaxerOf = oncePerCircuit((circuit) => new Relaxer(circuit));

/**
 * The faults of one region as a problem for the SAT solver: the good circuit, a copy of the root's cone with the
 * root flipped, and a path of differences from it to a sink. Each fault adds only its conditions, as assumptions.
 *
 * A node has two *rails*, "is 1" and "is 0". They are each other's complement unless an X can reach the node,
 * so the solver sees what three-valued simulation sees, and its answer is exact either way.
 */
import type { Cadical } from 'cadical-wasm';
import { IntList } from '../../common/arrays.ts';
import { MAX_FANIN } from '../../model/model.ts';
import { type Circuit, type Cube, entryOf, FREE, having, oncePerCircuit, SHAPE, widthOf } from './circuit.ts';
import { NodeQueue } from './queue.ts';
import type { Finding } from './search.ts';
import { listConditions } from './targets.ts';

const TRUE = 1;

class Miter {
  private readonly circuit: Circuit;
  private readonly queue: NodeQueue;
  /** By literal of the circuit, the solver's literal that says that it is known to be true; 0 if there is none yet. */
  private readonly good: Int32Array;
  private readonly faulty: Int32Array;
  /** For each node of the cone, the variable that says that it is on the path. */
  private readonly onPath: Int32Array;
  private readonly encoded = new IntList();
  private readonly conditions = new IntList();
  private solver!: Cadical;
  private variables = 0;

  constructor(circuit: Circuit) {
    this.circuit = circuit;
    this.queue = new NodeQueue(circuit);
    this.good = new Int32Array(2 * circuit.shape.length);
    this.faulty = new Int32Array(2 * circuit.shape.length);
    this.onPath = new Int32Array(circuit.shape.length);
  }

  /** Gives a new solver the clauses that say that a flip of `root` is seen. */
  encode(solver: Cadical, root: number): void {
    const { good, faulty, onPath, encoded } = this;
    for (const node of encoded.view())
      good[2 * node] = faulty[2 * node] = faulty[2 * node + 1] = onPath[node] = 0;
    encoded.length = 0;
    this.solver = solver;
    this.variables = TRUE;
    solver.addClause([TRUE]);
    for (const node of this.coneOf(root)) {
      this.encodeGood(node);
      if (node === root) faulty.set([good[2 * root + 1], good[2 * root]], 2 * root);
      else this.encodeGate(node, faulty);
      this.encodeDifference(node);
    }
    solver.addClause([onPath[root] || -TRUE]);
  }

  /** A test for a target of the root's region. */
  solve(target: number, conflicts: number): Finding {
    const { circuit, conditions, good, solver } = this;
    listConditions(circuit, target, conditions);
    const assumptions = Array.from(conditions.view(), (condition) => {
      this.encodeGood(condition < 0 ? ~condition : condition >> 1);
      return condition < 0 ? this.or([good[2 * ~condition], good[2 * ~condition + 1]]) : good[condition];
    });
    const answer = solver.solve({ assumptions, conflicts });
    return answer === 'satisfiable' ? this.cube() : answer === 'unsatisfiable' ? 'impossible' : 'aborted';
  }

  private cube(): Cube {
    const { circuit, good, solver } = this;
    return this.encoded
      .view()
      .filter((node) => circuit.shape[node] === SHAPE.leaf && circuit.fixed[node] === FREE)
      .map((node) => entryOf(circuit, having(node, Number(solver.value(good[2 * node])))));
  }

  /** The nodes between the root and the observed sinks, ascending. Each gets its path variable. */
  private coneOf(root: number): Int32Array {
    const { queue, onPath, circuit } = this;
    const reached = new IntList();
    for (let node = root; node >= 0; node = queue.take()) {
      reached.add(node);
      queue.addReaders(node);
    }
    for (const node of reached.view().toReversed())
      if (circuit.observed[node] || this.waysOn(node).length > 0) onPath[node] = ++this.variables;
    return reached.view().filter((node) => onPath[node]);
  }

  private waysOn(node: number): number[] {
    const { start, items } = this.circuit.readers;
    const ways: number[] = [];
    for (let at = start[node]; at < start[node + 1]; at++)
      if (this.onPath[items[at] >> 1]) ways.push(this.onPath[items[at] >> 1]);
    return ways;
  }

  private encodeDifference(node: number): void {
    const { good, faulty, solver } = this;
    const off = -this.onPath[node];
    const [one, zero] = [2 * node, 2 * node + 1];
    solver.addClause([off, good[one], faulty[one]]);
    solver.addClause([off, good[zero], faulty[zero]]);
    for (const rails of [good, faulty])
      if (rails[one] !== -rails[zero]) solver.addClause([off, rails[one], rails[zero]]);
    if (!this.circuit.observed[node]) solver.addClause([off].concat(this.waysOn(node)));
  }

  /** Encodes a good node, after whatever it reads. */
  private encodeGood(top: number): void {
    const { good, circuit } = this;
    for (const path = [top]; path.length > 0; ) {
      const node = path[path.length - 1];
      const depth = path.length;
      for (let pin = 0; pin < widthOf(circuit.shape[node]); pin++) {
        const input = circuit.inputs[MAX_FANIN * node + pin] >> 1;
        if (!good[2 * input]) path.push(input);
      }
      if (path.length > depth) continue;
      path.pop();
      if (good[2 * node]) continue;
      if (circuit.shape[node] === SHAPE.leaf) this.encodeLeaf(node);
      else this.encodeGate(node, good);
      this.encoded.add(node);
    }
  }

  private encodeLeaf(node: number): void {
    const { fixed, usual, columnOf } = this.circuit;
    const variable = fixed[node] === FREE ? ++this.variables : 0;
    this.good[2 * node] = variable || (fixed[node] === 1 ? TRUE : -TRUE);
    this.good[2 * node + 1] = -variable || (fixed[node] === 0 ? TRUE : -TRUE);
    if (!variable) return;
    this.solver.ensureVars(variable);
    if (usual[columnOf[node]] !== FREE) this.solver.phase(this.good[having(node, usual[columnOf[node]])]);
  }

  private encodeGate(node: number, rails: Int32Array): void {
    const { shape, inputs } = this.circuit;
    const ones: number[] = [];
    const zeros: number[] = [];
    for (let at = MAX_FANIN * node, end = at + widthOf(shape[node]); at < end; at++) {
      const from = this.onPath[inputs[at] >> 1] ? rails : this.good;
      ones.push(from[inputs[at]]);
      zeros.push(from[inputs[at] ^ 1]);
    }
    const isBinary = ones.every((one, pin) => one === -zeros[pin]);
    const either = (a: number[], b: number[]): number => this.or([this.and(a), this.and(b)]);
    if (shape[node] !== SHAPE.xor) {
      rails[2 * node] = this.and(ones);
      rails[2 * node + 1] = isBinary ? -rails[2 * node] : this.or(zeros);
    } else {
      rails[2 * node] = isBinary ? this.xor(ones) : either([ones[0], zeros[1]], [zeros[0], ones[1]]);
      rails[2 * node + 1] = isBinary ? -rails[2 * node] : either(ones, zeros);
    }
  }

  private and(inputs: number[]): number {
    if (inputs.length === 1) return inputs[0];
    if (inputs.includes(-TRUE) || inputs[0] === -inputs[1]) return -TRUE;
    const output = ++this.variables;
    for (const input of inputs) this.solver.addClause([-output, input]);
    this.solver.addClause([output, ...inputs.map((input) => -input)]);
    return output;
  }

  private or(inputs: number[]): number {
    return -this.and(inputs.map((input) => -input));
  }

  private xor([a, b]: number[]): number {
    const output = ++this.variables;
    for (const sign of [1, -1]) {
      this.solver.addClause([-output, sign * a, sign * b]);
      this.solver.addClause([output, sign * a, -sign * b]);
    }
    return output;
  }
}

export const miterOf = oncePerCircuit((circuit) => new Miter(circuit));

import { evaluate, type Logic, leavesOf, type Trit, X } from '../../netlist/logic.ts';
import { KIND, type Model, nodeOf } from '../model.ts';
import { literalValue } from './circuit.ts';

/** A reset that flip-flops reach through more logic than this is taken to be decoded. */
const LARGEST_CONE = 256;

/**
 * Tells which asynchronous sets and resets can glitch. One that is an OR of single signals cannot: it is asserted
 * between two cycles only if it is in one of them. Inputs change together, so any logic of inputs alone is one signal.
 */
export class ResetCones {
  private readonly model: Model;
  /** For each node, the value that it has in every cycle, or X. */
  private readonly steady: Uint8Array;
  private readonly values: Uint8Array;
  /** For each node, a literal that it only buffers, and whether a flip-flop can change it. */
  private readonly origin: Int32Array;
  private readonly stateful: Uint8Array;
  private readonly verdicts = new Map<Logic, Map<string, boolean>>();

  constructor(model: Model, steady: Uint8Array) {
    const { nodeCount, kind, sources, inputCount, fanin } = model;
    this.model = model;
    this.steady = steady;
    this.values = steady.slice();
    this.origin = new Int32Array(nodeCount);
    this.stateful = new Uint8Array(nodeCount);
    for (const source of sources.subarray(inputCount)) this.stateful[source] = 1;
    for (let node = 0; node < nodeCount; node++) {
      const [first, end] = [fanin.start[node], fanin.start[node + 1]];
      const buffers = kind[node] === KIND.and && end - first === 1;
      this.origin[node] = buffers ? this.originOf(fanin.items[first]) : 2 * node;
      for (let edge = first; edge < end && steady[node] === X; edge++)
        this.stateful[node] |= this.stateful[nodeOf(fanin.items[edge])];
    }
  }

  /** `asserted` reads a cell's pins; `literalAt` gives a pin's literal, or -1 if it is open. */
  races(asserted: Logic, literalAt: (pin: number) => number): boolean {
    const originAt = (pin: number): number => (literalAt(pin) < 0 ? -1 : this.originOf(literalAt(pin)));
    const read = leavesOf(asserted).map(originAt);
    if (!read.some((literal) => this.stateful[nodeOf(literal)])) return false;
    const verdicts = this.verdicts.get(asserted) ?? new Map<string, boolean>();
    const verdict = verdicts.get(read.join()) ?? !this.isDisjunction(asserted, originAt, read);
    this.verdicts.set(asserted, verdicts.set(read.join(), verdict));
    return verdict;
  }

  private isSignal(node: number): boolean {
    return !this.stateful[node] || this.model.kind[node] === KIND.source;
  }

  private originOf(literal: number): number {
    return this.origin[nodeOf(literal)] ^ (literal & 1);
  }

  /** It is one if it is off once every signal that can assert it alone is off. */
  private isDisjunction(asserted: Logic, literalAt: (pin: number) => number, read: number[]): boolean {
    const cone = this.coneOf(read);
    if (cone.length > LARGEST_CONE) return false;
    const under = (given: Map<number, Trit>): Trit => {
      for (const node of cone)
        this.values[node] = this.isSignal(node) ? (given.get(node) ?? X) : this.gateValue(node);
      return evaluate(asserted, (pin) =>
        literalAt(pin) < 0 ? X : literalValue(this.values, literalAt(pin)),
      );
    };
    const off = new Map<number, Trit>();
    for (const source of cone.filter((node) => this.isSignal(node))) {
      if (under(new Map([[source, 0]])) === 1) off.set(source, 1);
      else if (under(new Map([[source, 1]])) === 1) off.set(source, 0);
    }
    return under(off) === 0 || under(new Map()) === 1;
  }

  /** The changing nodes behind some literals, in order; cut short once they are too many. */
  private coneOf(literals: number[]): number[] {
    const { start, items } = this.model.fanin;
    const cone = new Set<number>();
    const add = (literal: number): void => {
      if (this.steady[nodeOf(literal)] === X && cone.size <= LARGEST_CONE) cone.add(nodeOf(literal));
    };
    for (const literal of literals) add(literal);
    for (const node of cone)
      for (let edge = start[node]; edge < start[node + 1] && !this.isSignal(node); edge++) add(items[edge]);
    return [...cone].sort((a, b) => a - b);
  }

  private gateValue(node: number): Trit {
    const { kind, fanin } = this.model;
    const inputs = Array.from(fanin.items.subarray(fanin.start[node], fanin.start[node + 1]), (literal) =>
      literalValue(this.values, literal),
    );
    if (kind[node] === KIND.and && inputs.includes(0)) return 0;
    if (inputs.includes(X)) return X;
    return kind[node] === KIND.and || inputs[0] !== inputs[1] ? 1 : 0;
  }
}

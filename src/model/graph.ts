import { IntList, type Lists } from '../common/arrays.ts';
import type { Logic } from '../netlist/logic.ts';
import { KIND, literal, MAX_FANIN } from './model.ts';

/** Nodes of the model's kinds, each after its inputs. An AND of one input is a buffer. */
export interface Graph {
  kind: Int32Array;
  fanin: Lists;
}

/** Appends nodes to a graph. Every method returns a literal. */
export class GraphBuilder {
  private readonly firstNode: number;
  private readonly kind: IntList;
  private readonly start: IntList;
  private readonly items: IntList;

  /** The new nodes are numbered from `firstNode`, so they can extend another graph. */
  constructor(capacity: number, firstNode = 0) {
    this.firstNode = firstNode;
    this.kind = new IntList(capacity);
    this.start = new IntList(capacity + 1);
    this.items = new IntList(2 * capacity);
    this.start.add(0);
  }

  node(kind: number, inputs: readonly number[] = []): number {
    for (const input of inputs) this.items.add(input);
    return this.close(kind);
  }

  buffer(input: number): number {
    this.items.add(input);
    return this.close(KIND.and);
  }

  constant(value: number): number {
    return value > 1 ? this.node(KIND.unknown) : this.node(KIND.zero) ^ value;
  }

  and(inputs: number[]): number {
    return inputs.length === 0 ? this.constant(1) : this.tree(KIND.and, inputs, MAX_FANIN);
  }

  or(inputs: number[]): number {
    return this.and(inputs.map((input) => input ^ 1)) ^ 1;
  }

  /** `select ? one : zero`, known when the two agree even if `select` is X. */
  mux(select: number, one: number, zero: number): number {
    return this.or([this.and([select, one]), this.and([select ^ 1, zero]), this.and([one, zero])]);
  }

  /** The nodes of an expression. `leaf` gives the literal of an input or a stored bit. */
  logic(logic: Logic, leaf: (leaf: Logic & { index: number }) => number): number {
    if (logic.op === 'constant') return this.constant(logic.value);
    if (logic.op === 'not') return this.logic(logic.of, leaf) ^ 1;
    if (!('of' in logic)) return leaf(logic);
    const inputs = logic.of.map((operand) => this.logic(operand, leaf));
    if (logic.op === 'xor') return inputs.length === 0 ? this.constant(0) : this.tree(KIND.xor, inputs, 2);
    return logic.op === 'and' ? this.and(inputs) : this.or(inputs);
  }

  finish(): Graph {
    return { kind: this.kind.view(), fanin: { start: this.start.view(), items: this.items.view() } };
  }

  private close(kind: number): number {
    this.start.add(this.items.length);
    return literal(this.firstNode + this.kind.add(kind));
  }

  private tree(kind: number, inputs: number[], width: number): number {
    if (inputs.length <= width) return inputs.length === 1 ? inputs[0] : this.node(kind, inputs);
    const groups: number[] = [];
    for (let at = 0; at < inputs.length; at += width)
      groups.push(this.tree(kind, inputs.slice(at, at + width), width));
    return this.tree(kind, groups, width);
  }
}

/** Turbo Tester's `.agm`: each graph becomes a cell, named after its variable, with a pin for each node. */
import { inputError } from '../../../common/errors.ts';
import { plural, quote } from '../../../common/wording.ts';
import { TERMINAL_0, TERMINAL_1 } from '../../../faults/ssbdd/graphs.ts';
import { recogniseSsbdd } from '../../../faults/ssbdd/recognise.ts';
import { NetlistBuilder } from '../../../netlist/builder.ts';
import { type CellType, logicType, PLAIN_FLIP_FLOP } from '../../../netlist/cell-type.ts';
import { constant, input, type Logic, not } from '../../../netlist/logic.ts';
import { firstStatement } from '../../text.ts';
import { UniqueNames } from '../names.ts';
import type { NetlistFormat } from '../options.ts';
import { type AgmNode, type AgmVariable, parseAgm } from './parse.ts';

/** A cell's logic is walked recursively, so what lies deeper in a graph becomes a cell of its own. */
const MAX_DEPTH = 64;

export const agm: NetlistFormat = {
  name: 'agm',
  recognises: ({ text }) => /^(?:STAT|MODE|VAR)#/i.test(firstStatement(text, ';')),
  read({ text }, options) {
    const builder = new NetlistBuilder(options);
    new GraphReader(builder, parseAgm(text)).read();
    return builder.finish(options.name ?? 'circuit');
  },
};

class GraphReader {
  private readonly builder: NetlistBuilder;
  private readonly variables: Map<number, AgmVariable>;
  private readonly names = new UniqueNames();
  private readonly signals = new Map<number, { name: string; net: number }>();
  private readonly types = new Map<string, CellType>();

  constructor(builder: NetlistBuilder, variables: Map<number, AgmVariable>) {
    this.builder = builder;
    this.variables = variables;
    for (const [index, { name }] of variables) this.signals.set(index, this.newSignal(name));
  }

  read(): void {
    const outputNames = new UniqueNames();
    for (const [index, variable] of this.variables) {
      const { flags, value, graph, line } = variable;
      const { name, net } = this.signalOf(index, line);
      if (graph && flags.includes('d')) {
        const data = this.newSignal(`${name}>d`);
        this.addGraph(data, graph);
        this.builder.addCell(name, PLAIN_FLIP_FLOP, [data.net, net], line);
      } else if (graph) this.addGraph({ name, net }, graph);
      else if (flags.includes('i')) this.builder.addInput(name, net, line);
      else if (value !== undefined) this.addCell(name, constant(value), [net], line);
      else {
        const detail = `Variable ${quote(variable.name)} needs a graph, the flag i, or VAL = 0 or 1.`;
        throw inputError('undefined-net', detail, line);
      }
      if (flags.includes('o')) this.builder.addOutput({ name: outputNames.take(variable.name), net }, line);
    }
  }

  private newSignal(wanted: string): { name: string; net: number } {
    const name = this.names.take(wanted);
    return { name, net: this.builder.newNet(name) };
  }

  private signalOf(variable: number, line: number): { name: string; net: number } {
    const signal = this.signals.get(variable);
    if (signal) return signal;
    throw inputError('undefined-net', `No variable has the index ${variable}.`, line);
  }

  private addGraph(
    root: { name: string; net: number },
    { length, nodes, line }: NonNullable<AgmVariable['graph']>,
  ): void {
    if (length !== nodes.length || length === 0) {
      const detail = `The graph of ${quote(root.name)} has LEN = ${length} and ${plural(nodes.length, 'node')}.`;
      throw inputError('syntax', detail, line);
    }
    const pending = [{ ...root, formula: formulaOf(root.name, nodes, line) }];
    for (const { name, net, formula } of pending) {
      const nets: number[] = [];
      const pin = (read: number): Logic => input(nets.push(read) - 1);
      const overPins = (part: Logic, depth: number): Logic => {
        if (part.op === 'input') {
          const node = nodes[part.index];
          const literal = pin(this.signalOf(node.variable, node.line).net);
          return node.inverted ? not(literal) : literal;
        }
        if (depth < MAX_DEPTH && (part.op === 'and' || part.op === 'or')) {
          return { op: part.op, of: part.of.map((operand) => overPins(operand, depth + 1)) };
        }
        const deeper = this.newSignal(root.name);
        pending.push({ ...deeper, formula: part });
        return pin(deeper.net);
      };
      const logic = overPins(formula, 0);
      // Synthesis dissolves buffers. As an AND of one input, a lone node keeps its place in the `ssbdd` list.
      this.addCell(name, logic.op === 'input' ? { op: 'and', of: [logic] } : logic, nets.concat(net), line);
    }
  }

  private addCell(name: string, logic: Logic, nets: number[], line: number): void {
    const key = JSON.stringify(logic);
    const type = this.types.get(key) ?? logicType('GRAPH', nets.length - 1, logic);
    this.types.set(key, type);
    this.builder.addCell(name, type, nets, line);
  }
}

function formulaOf(name: string, nodes: AgmNode[], line: number): Logic {
  const stray = nodes.find(({ successors }) => Math.max(...successors) >= nodes.length);
  if (stray) throw inputError('syntax', `A successor lies outside the graph of ${quote(name)}.`, stray.line);
  const zero = nodes.map(({ successors }) => successors[0] || TERMINAL_0);
  const one = nodes.map(({ successors }) => successors[1] || TERMINAL_1);
  const formula = recogniseSsbdd(zero, one);
  if (formula) return formula;
  const detail = `The graph of ${quote(name)} is no SSBDD: no AND and OR gates give its edges. Synthesise it again from the circuit.`;
  throw inputError('not-ssbdd', detail, line);
}

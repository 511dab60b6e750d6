import { sitesOf } from '../../faults/sites.ts';
import { type Clocking, findClocks } from '../../netlist/clocks.ts';
import { invert, type Trit, X } from '../../netlist/logic.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { withImmediateResets } from '../../netlist/resets.ts';
import { compileModel } from '../compile.ts';
import type { Design } from '../design.ts';
import { KIND, type Model, nodeOf } from '../model.ts';
import { tiedValues } from '../untestable.ts';

/** A design as one clock cycle sees it. Its sites, sources and sinks are numbered as the design's are. */
export interface SequentialCircuit extends Design, Clocking {}

const known = new WeakMap<Netlist, SequentialCircuit>();

/** A design's circuit, worked out once. */
export function sequentialCircuit({ netlist, model }: Design): SequentialCircuit {
  let circuit = known.get(netlist);
  if (!circuit) {
    const immediate = withImmediateResets(netlist);
    const compiled = immediate === netlist ? model : compileModel(immediate);
    circuit = { netlist, model: compiled, ...findClocks(immediate) };
    known.set(netlist, circuit);
  }
  return circuit;
}

/** For each node, the value that constants and the given inputs force on it, or X. */
export function forcedValues(model: Model, inputs: ReadonlyMap<number, 0 | 1>): Uint8Array {
  const kind = model.kind.slice();
  const high = new Uint8Array(model.nodeCount);
  for (const [input, value] of inputs) {
    kind[model.sources[input]] = KIND.zero;
    high[model.sources[input]] = value;
  }
  const items = model.fanin.items.map((literal) => literal ^ high[nodeOf(literal)]);
  const values = tiedValues({ ...model, kind, fanin: { ...model.fanin, items } });
  return values.map((value, node) => value ^ high[node]);
}

/** A literal's value among those of the nodes. */
export function literalValue(values: ArrayLike<number>, literal: number): Trit {
  const value = values[nodeOf(literal)] as Trit;
  return literal & 1 ? invert(value) : value;
}

/**
 * For each site that carries a clock, its idle level; X for the others. Unlike the model's `clockLevel`, it takes in
 * the nets that also reach an output.
 */
export function clockLevels({ netlist, model, clocks }: SequentialCircuit): Uint8Array {
  const { net, firstOutput, count } = sitesOf(netlist);
  const levels = new Uint8Array(count).fill(X);
  if (clocks.length === 0) return levels;
  const tied = tiedValues(model);
  const idle = forcedValues(model, new Map(clocks.map((clock) => [clock.input, clock.idle])));
  for (let site = 0; site < firstOutput; site++) {
    const literal = model.netLiteral[net[site]];
    if (literalValue(tied, literal) === X) levels[site] = literalValue(idle, literal);
  }
  return levels;
}

import { equivalenceClasses } from '../../faults/collapse.ts';
import { faultCode, siteOfCode } from '../../faults/fault-set.ts';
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
 * The stuck-at faults as a cycle sees them: a clock net has no edges at either level, so both of its faults hold it
 * idle. `lineFault` says so only of nets that do nothing but clock; here it also holds for those that reach an output.
 */
export function withStoppedClocks(
  { netlist, model, clocks }: SequentialCircuit,
  codes: Int32Array,
): Int32Array {
  if (clocks.length === 0) return codes;
  const tied = tiedValues(model);
  const idle = forcedValues(model, new Map(clocks.map((clock) => [clock.input, clock.idle])));
  const classOf = equivalenceClasses(netlist);
  const { net, firstOutput } = sitesOf(netlist);
  return codes.map((code) => {
    const site = siteOfCode(classOf[code]);
    const literal = model.netLiteral[net[site]];
    const level = literalValue(idle, literal);
    return site < firstOutput && level !== X && literalValue(tied, literal) === X
      ? faultCode(site, level)
      : code;
  });
}

/** A design with test points built in. The netlist stays as it is, so every fault keeps its number and its name. */
import { compileModel } from '../../model/compile.ts';
import type { Design } from '../../model/design.ts';
import { type Expansion, expand } from '../../model/expand.ts';
import { GraphBuilder } from '../../model/graph.ts';
import { KIND, type Model, nodeOf } from '../../model/model.ts';
import { type BitMatrix, createMatrix } from '../../patterns/bit-matrix.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';

/** A net held at a value. It acts before the site of the net's driver: faults there stay, those behind it are cut off. */
export interface Control {
  net: number;
  value: 0 | 1;
}

export interface TestPoints {
  controls: Control[];
  /** Nets that become observation points, ahead of all others. */
  observed: number[];
}

export interface Bench {
  design: Design;
  stimulus: Stimulus;
}

/** A design and its patterns, with every control point on and every new observation point always looked at. */
export function withTestPoints({ design, stimulus }: Bench, points: TestPoints): Bench {
  const { source, launch, chains, strobes, ignored } = stimulus;
  const added = points.observed.length;
  return {
    design: { netlist: design.netlist, model: instrumented(design, points, false) },
    stimulus: {
      source,
      launch,
      chains,
      strobes: strobes && withColumnsAhead(strobes, added, 1),
      ignored: ignored?.map((point) => point + added),
      warnings: stimulus.warnings,
    },
  };
}

/** A model with a new input, ahead of all others, for each control point. The point is on while that is 1. */
export function withSwitches(design: Design, controls: Control[]): Model {
  return instrumented(design, { controls, observed: [] }, true);
}

/** A copy of a matrix, with `added` columns of `value` in front. */
export function withColumnsAhead(matrix: BitMatrix, added: number, value: 0 | 1): BitMatrix {
  const wider = createMatrix(added + matrix.columns, matrix.count, value);
  wider.ones.set(matrix.ones, added * matrix.stride);
  if (!matrix.unknown) return wider;
  wider.unknown = createMatrix(wider.columns, wider.count).ones;
  wider.unknown.set(matrix.unknown, added * matrix.stride);
  return wider;
}

const expansions = new WeakMap<Model, Expansion>();

function instrumented(
  { netlist, model }: Design,
  { controls, observed }: TestPoints,
  switched: boolean,
): Model {
  const plain = expansions.get(model) ?? expand(netlist);
  expansions.set(model, plain);
  const { kind, fanin } = plain.graph;
  const graph = new GraphBuilder(kind.length + 4 * controls.length + observed.length);
  const switches = controls.map(() => (switched ? graph.node(KIND.source) : graph.constant(1)));
  const controlsAt = new Map<number, number[]>();
  controls.forEach(({ net }, index) => {
    const node = nodeOf(plain.nets[net]);
    controlsAt.set(node, [...(controlsAt.get(node) ?? []), index]);
  });

  // For each old node, its copy, and what its readers now get.
  const copies = new Int32Array(kind.length);
  const values = new Int32Array(kind.length);
  const renamed = (old: number): number => values[nodeOf(old)] ^ (old & 1);
  for (let node = 0; node < kind.length; node++) {
    const inputs: number[] = [];
    for (let edge = fanin.start[node]; edge < fanin.start[node + 1]; edge++)
      inputs.push(renamed(fanin.items[edge]));
    values[node] = copies[node] = graph.node(kind[node], inputs);
    for (const index of controlsAt.get(node) ?? []) {
      const { net, value } = controls[index];
      const high = value ^ (plain.nets[net] & 1);
      values[node] = graph.buffer(graph.and([values[node] ^ high, switches[index] ^ 1]) ^ high);
    }
  }
  const taps = observed.map((net) => graph.node(KIND.sink, [renamed(plain.nets[net])]));
  const inputs = switched ? switches : [];
  const compiled = compileModel(netlist, {
    graph: graph.finish(),
    sources: Int32Array.from([...inputs, ...plain.sources.map((source) => copies[nodeOf(source)])]),
    sinks: Int32Array.from([...taps, ...plain.sinks.map(renamed)]),
    sites: plain.sites.map(renamed),
    nets: plain.nets.map(renamed),
    levels: plain.levels,
  });
  return { ...compiled, inputCount: model.inputCount + inputs.length };
}

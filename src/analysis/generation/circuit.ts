/** The model, its faults and a test's constraints, as the searches read them. It is plain data in shared memory. */
import { groupByKey, type Lists, shared } from '../../common/arrays.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { KIND, MAX_FANIN, type Model, nodeOf } from '../../model/model.ts';
import { type Trit, X } from '../../netlist/logic.ts';
import { type Targets, targetsOf } from './targets.ts';

/** Shapes 1 to 4 are ANDs of that many inputs; a sink is an AND of one. */
export const SHAPE = { leaf: 0, xor: MAX_FANIN + 1 } as const;

/** A column that a test may set as it likes. */
export const FREE = 3;

export interface Constraints {
  /** Columns that keep one value. */
  held: Map<number, Trit>;
  /** Columns that keep one value unless a fault needs the other: clocks pulsed, resets at rest, scan off. */
  usual: Map<number, Trit>;
  /** Observation points that no pattern looks at. */
  ignored: number[];
}

/** Its nodes are the model's, and then those that compute the conditions of faults. */
export interface Circuit extends Targets {
  /** For each node, a value of `SHAPE` or its number of inputs. */
  shape: Uint8Array;
  /** Node `n` reads the literals from `MAX_FANIN * n` on. */
  inputs: Int32Array;
  /** For each node, `2 * reader + inverted` for every edge that reads it. */
  readers: Lists;
  /** For each leaf, `FREE` or the value that it always has. */
  fixed: Uint8Array;
  /** For each source node, its column. */
  columnOf: Int32Array;
  /** For each column, its held or usual value, or `FREE`. */
  usual: Uint8Array;
  /** 1 for each sink that the tester looks at. */
  observed: Uint8Array;
}

/** A partial pattern: `2 * column + value` for each column that matters. */
export type Cube = Int32Array;

export function circuitOf(model: Model, faults: FaultSet, { held, usual, ignored }: Constraints): Circuit {
  const { targets, conditions } = targetsOf(model, faults);
  const count = model.nodeCount + conditions.kind.length;
  const shape = shared(Uint8Array, count);
  const fixed = shared(Uint8Array, count);
  const inputs = shared(Int32Array, MAX_FANIN * count).fill(-1);
  let node = 0;
  for (const { kind, fanin } of [model, conditions]) {
    for (let at = 0; at < kind.length; at++, node++) {
      const width = fanin.start[at + 1] - fanin.start[at];
      shape[node] = kind[at] === KIND.xor ? SHAPE.xor : width;
      fixed[node] = kind[at] === KIND.zero ? 0 : kind[at] === KIND.unknown ? X : FREE;
      for (let pin = 0; pin < width; pin++)
        inputs[MAX_FANIN * node + pin] = fanin.items[fanin.start[at] + pin];
    }
  }
  const readers = groupByKey(inputs.map(nodeOf), count);
  readers.items.set(readers.items.map((pin) => 2 * Math.floor(pin / MAX_FANIN) + (inputs[pin] & 1)));

  const columnOf = shared(Int32Array, count);
  const usualValues = shared(Uint8Array, model.sources.length);
  model.sources.forEach((source, column) => {
    columnOf[source] = column;
    fixed[source] = held.get(column) ?? FREE;
    usualValues[column] = held.get(column) ?? usual.get(column) ?? FREE;
  });
  const observed = shared(Uint8Array, count);
  for (const sink of model.sinks) observed[sink] = 1;
  for (const point of ignored) observed[model.sinks[point]] = 0;
  return { ...targets, shape, inputs, readers, fixed, columnOf, usual: usualValues, observed };
}

/** The number of inputs of a node of this shape. */
export const widthOf = (shape: number): number => (shape === SHAPE.xor ? 2 : shape);

/** The literal that is true when a node has `value`. */
export const having = (node: number, value: number): number => 2 * node + (value ^ 1);

/** A cube's entry for a literal of a source. */
export const entryOf = ({ columnOf }: Circuit, literal: number): number =>
  2 * columnOf[literal >> 1] + (~literal & 1);

/** Makes a tool for a circuit once on each thread, and keeps it for as long as that copy of the circuit lives. */
export function oncePerCircuit<Tool>(make: (circuit: Circuit) => Tool): (circuit: Circuit) => Tool {
  const made = new WeakMap<Circuit, Tool>();
  return (circuit) => {
    const tool = made.get(circuit) ?? make(circuit);
    made.set(circuit, tool);
    return tool;
  };
}

import { groupByKey, type Lists } from '../common/arrays.ts';
import type { CellType, Storage } from './cell-type.ts';
import type { Trit } from './logic.ts';

/**
 * A flat circuit under the user's names. Nets, cells and pins are dense integers, so side data is an array.
 * It is plain data, made only by `NetlistBuilder`, which holds these invariants:
 *
 * - A net has one driver (an input, a tie or a cell output), or only three-state drivers and at most one
 *   input. A net with none is X, and so is an open input pin.
 * - No loop runs through logic alone.
 * - Cell names are unique, and so are the names of the inputs and of the outputs.
 */
export interface Netlist {
  name: string;
  netNames: string[];
  types: CellType[];
  /** Hierarchy levels are joined by `/`. */
  cellNames: string[];
  /** For each cell, its index in `types`. */
  cellType: Int32Array;
  /** Cell `c` has the pins from `pinStart[c]` up to `pinStart[c + 1]`, in its type's order. */
  pinStart: Int32Array;
  /** For each pin, its net or `OPEN`. */
  pinNet: Int32Array;
  /** For each pin, its cell. */
  pinCell: Int32Array;
  inputs: Port[];
  outputs: Port[];
  /** Nets held at a constant. A tie is no fault site. */
  ties: { net: number; value: Trit }[];
  /** Every net, each after those that it depends on through logic. */
  netOrder: Int32Array;
  /** For a Verilog design, where `[3]` and `/` are more than letters: its vector ports, and the path of each module instance. */
  verilog?: { buses: string[]; instances: string[] };
  warnings: string[];
}

export interface Port {
  name: string;
  net: number;
  /** An output that shows the complement of its net, as in AIGER. */
  inverted?: boolean;
}

/** The net of a pin that is not connected. */
export const OPEN = -1;

/** The wiring alone, for views that the builder also needs. */
export type Wiring = Pick<Netlist, 'netNames' | 'types' | 'cellType' | 'pinStart' | 'pinNet' | 'pinCell'>;

export function typeOf(netlist: Wiring, cell: number): CellType {
  return netlist.types[netlist.cellType[cell]];
}

/** The position of a pin among its cell's outputs; negative for an input pin. */
export function outputIndex(netlist: Wiring, pin: number): number {
  const cell = netlist.pinCell[pin];
  return pin - netlist.pinStart[cell] - typeOf(netlist, cell).inputs.length;
}

/** For each net, the output pins that drive it. */
export function driversOf(netlist: Wiring): Lists {
  return pinsByNet(netlist, true);
}

/** For each net, the input pins that read it. */
export function readersOf(netlist: Wiring): Lists {
  return pinsByNet(netlist, false);
}

function pinsByNet({ types, cellType, pinStart, pinNet, netNames }: Wiring, outputs: boolean): Lists {
  const nets = new Int32Array(pinNet.length);
  for (let cell = 0, pin = 0; cell < cellType.length; cell++) {
    const firstOutput = pin + types[cellType[cell]].inputs.length;
    for (; pin < pinStart[cell + 1]; pin++) nets[pin] = pin >= firstOutput === outputs ? pinNet[pin] : OPEN;
  }
  return groupByKey(nets, netNames.length);
}

/** One bit of the circuit's state. A latch counts as a flip-flop wherever the two are not told apart. */
export interface FlipFlop {
  /** The cell's name; in a bank, followed by `/` and the bit's data pin. */
  name: string;
  cell: number;
  /** Its index in the cell type's `storage`. */
  bit: number;
  storage: Storage;
}

/** The state, in file order. */
export function flipFlopsOf(netlist: Netlist): FlipFlop[] {
  const found: FlipFlop[] = [];
  netlist.cellNames.forEach((cellName, cell) => {
    const type = typeOf(netlist, cell);
    for (let bit = 0; bit < type.storage.length; bit++) {
      const storage = type.storage[bit];
      const name = type.storage.length > 1 ? `${cellName}/${type.inputs[storage.dataPin]}` : cellName;
      found.push({ name, cell, bit, storage });
    }
  });
  return found;
}

/** The names of a scan pattern's columns: the inputs, then the flip-flops. */
export function columnNames(netlist: Netlist): string[] {
  return [...netlist.inputs, ...flipFlopsOf(netlist)].map(({ name }) => name);
}

/** The names of the observation points: the outputs (`y/PO`), then the flip-flops (`q3/D`). */
export function observationNames(netlist: Netlist): string[] {
  const captures = flipFlopsOf(netlist).map(
    ({ cell, storage }) => `${netlist.cellNames[cell]}/${typeOf(netlist, cell).inputs[storage.dataPin]}`,
  );
  return [...netlist.outputs.map(({ name }) => `${name}/PO`), ...captures];
}

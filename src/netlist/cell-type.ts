import { and, input, type Logic, not, or, state, xor } from './logic.ts';

/** What a kind of cell does. Its pins are numbered inputs first, then outputs. Supply pins are left out. */
export interface CellType {
  name: string;
  inputs: string[];
  outputs: CellOutput[];
  /** The bits that the cell stores: none for a gate, several for a flip-flop bank. */
  storage: Storage[];
}

export interface CellOutput {
  name: string;
  /** Over the input pins and the stored bits. */
  logic: Logic;
  /** For a three-state output: true while it drives its net. */
  enable?: Logic;
}

/** One stored bit. Its expressions read the cell's input pins and stored bits. */
export interface Storage {
  kind: 'flip-flop' | 'latch';
  /** The value to load, scan multiplexer and enable included. */
  next: Logic;
  /** A flip-flop loads when this rises, a latch while it is true. Absent: it loads in every cycle. */
  clock?: Logic;
  /** Asynchronous; true forces 0. Together with `preset` it gives `both`. */
  clear?: Logic;
  /** Asynchronous; true forces 1. */
  preset?: Logic;
  /** The bit while `clear` and `preset` are both true. Absent: X. */
  both?: 0 | 1;
  /** The input pin after which the bit's observation point is named, as in `q3/D`. */
  dataPin: number;
  /** The scan pins, and the value of `enablePin` that shifts. */
  scan?: { inPin: number; enablePin: number; shiftValue: 0 | 1 };
}

/** Pin `pin` of a type, by name. */
export function pinName(type: CellType, pin: number): string {
  return pin < type.inputs.length ? type.inputs[pin] : type.outputs[pin - type.inputs.length].name;
}

const GATES = {
  AND: and,
  OR: or,
  XOR: xor,
  BUF: and,
  NAND: (of: Logic[]) => not(and(of)),
  NOR: (of: Logic[]) => not(or(of)),
  XNOR: (of: Logic[]) => not(xor(of)),
  NOT: (of: Logic[]) => not(and(of)),
};

export type GateName = keyof typeof GATES;

export function isGateName(name: string): name is GateName {
  return Object.hasOwn(GATES, name);
}

/** A cell with pins `I1`…`In` and `O`. */
export function logicType(name: string, width: number, logic: Logic): CellType {
  const inputs = Array.from({ length: width }, (_, pin) => `I${pin + 1}`);
  return { name, inputs, outputs: [{ name: 'O', logic }], storage: [] };
}

/** A primitive gate. BUF and NOT have width 1. */
export function gateType(name: GateName, width: number): CellType {
  return logicType(name, width, GATES[name](Array.from({ length: width }, (_, pin) => input(pin))));
}

/** The flip-flop of formats that have no clock: pins `D` and `Q`. */
export const PLAIN_FLIP_FLOP: CellType = {
  name: 'DFF',
  inputs: ['D'],
  outputs: [{ name: 'Q', logic: state() }],
  storage: [{ kind: 'flip-flop', next: input(0), dataPin: 0 }],
};

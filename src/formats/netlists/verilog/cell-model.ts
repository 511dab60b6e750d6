/** Folds the gates of a cell's Verilog model into one cell type. */

import { quote } from '../../../common/wording.ts';
import type { CellOutput, Storage } from '../../../netlist/cell-type.ts';
import { foldConstants } from '../../../netlist/factor.ts';
import { type LibraryCell, supplyLevel, unmodelled } from '../../../netlist/library.ts';
import {
  and,
  constant,
  evaluate,
  input,
  type Logic,
  leavesOf,
  not,
  or,
  state,
  substitute,
  type Trit,
  X,
} from '../../../netlist/logic.ts';
import { OPEN } from '../../../netlist/netlist.ts';
import { withPinRoles } from '../../../netlist/storage-pins.ts';
import type { Budget } from '../../budget.ts';
import { FlatDesign } from './flatten.ts';
import { isPull } from './primitives.ts';
import type { CellPart, Template } from './template.ts';

const MAX_WEIGHT = 20_000;
const MAX_DEPTH = 200;
const MAX_NODES = 20_000;
const CONTROLS = ['clock', 'clear', 'preset'] as const;

/** A part with the nets of the flat design. */
type Gate = Pick<CellPart, 'type' | 'nets'>;

/** A template as one cell. Throws `unmodelled`. */
export function modelledCell(name: string, template: Template, budget: Budget): LibraryCell {
  if (template.size.weight > MAX_WEIGHT) throw unmodelled('it is too large for a cell');
  budget.spend(template.size.weight);
  const flat = new FlatDesign(template);
  const folder = new Folder(flat, budget);
  const inputs: string[] = [];
  const driven: { pin: string; net: number }[] = [];
  for (const { net: own, direction } of template.portBits) {
    const [pin, net] = [template.netNames[own], flat.net(flat.frames[0], own)];
    const supply = supplyLevel(pin);
    const drives =
      direction === 'output' || (direction === 'inout' && supply === undefined && folder.isDriven(net));
    if (drives) driven.push({ pin, net });
    if (direction === 'output') continue;
    folder.setInput(net, supply === undefined ? input(inputs.push(pin) - 1) : constant(supply));
  }
  const outputs = driven.map(({ pin, net }): CellOutput => {
    if (!folder.isDriven(net)) throw unmodelled(`nothing drives its output ${pin}`);
    return { name: pin, ...folder.drive(net) };
  });
  const storage = folder.storedBits().map((bit) => withPinRoles(bit, inputs));
  if (storage.length > 0 && inputs.length === 0) throw unmodelled('it stores a bit, but has no input');
  storage.forEach((bit, index) => {
    if (storesComplement(bit)) invertBit(index, storage, outputs);
  });
  const buses = template.ports
    .map(({ name: port, nets }) => ({
      name: port,
      pins: nets.map((net) => template.netNames[net]).reverse(),
    }))
    .filter(({ name: port, pins }) => pins.length > 1 || pins[0] !== port);
  const cell = {
    type: { name, inputs, outputs, storage },
    ports: template.ports.map((port) => port.name),
    ordered: true,
  };
  return buses.length > 0 ? { ...cell, buses } : cell;
}

/** Works back from the outputs, so that what only serves timing checks is never looked at. */
class Folder {
  private readonly flat: FlatDesign;
  private readonly budget: Budget;
  private readonly drivers = new Map<number, { gate: Gate; output: number }[]>();
  /** For a net that a part without a model drives, the reason. */
  private readonly reasons = new Map<number, string>();
  private readonly known = new Map<number, Logic>();
  private readonly visiting = new Set<number>();
  /** For each part that stores, the index of its first bit. */
  private readonly firstBit = new Map<Gate, number>();
  private bitCount = 0;

  constructor(flat: FlatDesign, budget: Budget) {
    this.flat = flat;
    this.budget = budget;
    for (const frame of flat.frames) {
      for (const { net, value } of frame.template.ties) this.known.set(flat.net(frame, net), constant(value));
    }
    flat.forEachLeaf((part, frame) => {
      if (part.kind === 'box') {
        const { name, reason = 'is not defined', outputs } = part.box;
        const clause = `it uses ${name}${part.box.reason ? ':' : ', which'} ${reason}`.slice(0, 300);
        if (!outputs) throw unmodelled(clause);
        for (const pin of part.pins)
          if (outputs.includes(pin.port)) this.reasons.set(flat.net(frame, pin.net), clause);
        return;
      }
      const gate = { type: part.type, nets: part.nets.map((net) => flat.net(frame, net)) };
      gate.nets.slice(gate.type.inputs.length).forEach((net, output) => {
        if (net !== OPEN) this.drivers.set(net, [...(this.drivers.get(net) ?? []), { gate, output }]);
      });
    });
  }

  isDriven(net: number): boolean {
    return this.drivers.has(net) || this.known.has(net) || this.reasons.has(net);
  }

  setInput(net: number, logic: Logic): void {
    this.known.set(net, logic);
  }

  /** What the cell puts on a net. Several three-state drivers give X where they disagree. */
  drive(net: number): Omit<CellOutput, 'name'> {
    const reason = this.reasons.get(net);
    if (reason) throw unmodelled(reason);
    const all = this.drivers.get(net) ?? [];
    const pull = all.find(({ gate }) => isPull(gate.type));
    const drives = all
      .filter((driver) => driver !== pull)
      .map(({ gate, output }) => {
        const { logic, enable } = gate.type.outputs[output];
        return { logic: this.through(gate, logic), enable: enable && this.through(gate, enable) };
      });
    const idle = pull?.gate.type.outputs[0].logic;
    if (drives.length === 0) return { logic: idle ?? this.known.get(net) ?? constant(X) };
    const [{ logic: only, enable: onlyEnable }] = drives;
    if (drives.length === 1 && !onlyEnable) return { logic: only };
    if (drives.length === 1 && !idle) return { logic: only, enable: onlyEnable };
    const enables = drives.map(({ enable }) => enable ?? constant(1));
    const [high, low] = [true, false].map((level) =>
      or(drives.map(({ logic }, k) => and([enables[k], level ? logic : not(logic)]))),
    );
    const logic = drives.length === 1 ? high : and([high, or([not(low), constant(X)])]);
    if (idle) return { logic: this.bounded(or([logic, and([not(or(enables)), idle])])) };
    return { logic: this.bounded(logic), enable: this.bounded(or(enables)) };
  }

  /** The bits that the outputs depend on. A Map's iterator also visits those found on the way. */
  storedBits(): Storage[] {
    const bits: Storage[] = [];
    for (const gate of this.firstBit.keys()) {
      for (const inner of gate.type.storage) {
        const bit: Storage = { kind: inner.kind, next: this.through(gate, inner.next), dataPin: 0 };
        for (const control of CONTROLS) {
          const logic = inner[control] && this.through(gate, inner[control]);
          if (logic && (control === 'clock' || evaluate(logic, () => X) !== 0)) bit[control] = logic;
        }
        if (bit.clear && bit.preset && inner.both !== undefined) bit.both = inner.both;
        if (
          leavesOf(bit.next).length === 0 &&
          leavesOf(bit.next, 'state').some((other) => other !== bits.length)
        ) {
          throw unmodelled('one of its stored bits only copies another, as in a master-slave pair');
        }
        bits.push(bit);
      }
    }
    return bits;
  }

  private valueOf(net: number): Logic {
    let logic = this.known.get(net);
    if (logic) return logic;
    if (this.visiting.has(net))
      throw unmodelled(`a loop of gates runs through ${quote(this.flat.nameOf(net))}`);
    if (this.visiting.size > MAX_DEPTH) throw unmodelled('its logic is too deep for a cell');
    if (net !== OPEN && !this.isDriven(net))
      throw unmodelled(`nothing drives its net ${this.flat.nameOf(net)}`);
    this.visiting.add(net);
    const { logic: driven, enable } = this.drive(net);
    this.visiting.delete(net);
    logic = enable ? this.bounded(or([and([enable, driven]), and([not(enable), constant(X)])])) : driven;
    this.known.set(net, logic);
    return logic;
  }

  /** `logic`, over the pins and bits of a part, in terms of the cell's own. */
  private through(gate: Gate, logic: Logic): Logic {
    const pins = new Map(leavesOf(logic).map((pin) => [pin, this.valueOf(gate.nets[pin])]));
    if (leavesOf(logic, 'state').length > 0 && !this.firstBit.has(gate)) {
      this.firstBit.set(gate, this.bitCount);
      this.bitCount += gate.type.storage.length;
    }
    const first = this.firstBit.get(gate) ?? 0;
    return this.bounded(
      substitute(logic, ({ op, index }) =>
        op === 'state' ? state(first + index) : (pins.get(index) as Logic),
      ),
    );
  }

  /** Reconvergent gates double an expression with each level, so its size is checked before it is walked. */
  private bounded(logic: Logic): Logic {
    let nodes = 0;
    const visit = (node: Logic, depth: number): void => {
      if (++nodes > MAX_NODES || depth > MAX_DEPTH) throw unmodelled('its logic is too large for a cell');
      if ('of' in node) for (const operand of [node.of].flat()) visit(operand, depth + 1);
    };
    try {
      visit(logic, 0);
    } finally {
      this.budget.spend(nodes);
    }
    return foldConstants(logic);
  }
}

/** Some models invert the data on both sides of the stored bit. Patterns mean the bit as Q shows it. */
function storesComplement({ next, dataPin, scan }: Storage): boolean {
  const loaded = (value: Trit): Trit =>
    evaluate(next, (pin) =>
      pin === (scan?.inPin ?? dataPin) ? value : pin === scan?.enablePin ? scan.shiftValue : X,
    );
  return loaded(0) === 1 && loaded(1) === 0;
}

function invertBit(index: number, storage: Storage[], outputs: CellOutput[]): void {
  const flip = (logic: Logic): Logic =>
    substitute(logic, (leaf) => (leaf.op === 'state' && leaf.index === index ? not(leaf) : leaf));
  const flipped = outputs.map(({ logic }) => flip(logic));
  if (flipped.find((logic) => leavesOf(logic, 'state').includes(index))?.op !== 'state') return;
  for (const [k, output] of outputs.entries()) output.logic = flipped[k];
  const { clear, preset, both, ...bit } = storage[index];
  storage[index] = { ...bit, next: not(flip(bit.next)) };
  if (preset) storage[index].clear = preset;
  if (clear) storage[index].preset = clear;
  if (both !== undefined) storage[index].both = both ? 0 : 1;
}

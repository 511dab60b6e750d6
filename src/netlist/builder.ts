import { inputError, limitError } from '../common/errors.ts';
import { listSome, plural, quote } from '../common/wording.ts';
import { type CellType, type GateName, gateType, pinName } from './cell-type.ts';
import type { Trit } from './logic.ts';
import { type Netlist, OPEN, outputIndex, type Port, typeOf, type Wiring } from './netlist.ts';
import { orderNets } from './order.ts';

/** How a net is driven so far, as bits. */
const BY_INPUT = 1;
const BY_THREE_STATE = 2;
const BY_LOGIC = 4;

/** Collects what a reader finds, in any order, and checks the invariants of `Netlist`. */
export class NetlistBuilder {
  private readonly maxGates: number;
  private readonly netIds = new Map<string, number>();
  private readonly netNames: string[] = [];
  private readonly driven: number[] = [];
  private readonly driverLine: (number | undefined)[] = [];
  private readonly typeIds = new Map<CellType, number>();
  private readonly gateTypes = new Map<GateName, CellType[]>();
  private readonly cellNames = new Set<string>();
  private readonly cellType: number[] = [];
  private readonly pinStart: number[] = [0];
  private readonly pinNet: number[] = [];
  private readonly pinCell: number[] = [];
  private readonly inputs = new Map<string, Port>();
  private readonly outputs = new Map<string, Port>();
  private readonly ties: Netlist['ties'] = [];
  private readonly warnings: string[] = [];

  constructor({ maxGates = Number.POSITIVE_INFINITY }: { maxGates?: number } = {}) {
    this.maxGates = maxGates;
  }

  /** The net of this name, made at its first mention. */
  net(name: string): number {
    let net = this.netIds.get(name);
    if (net === undefined) {
      net = this.newNet(name);
      this.netIds.set(name, net);
    }
    return net;
  }

  /** A net for a reader that keeps its own index of them; `net` does not find it. */
  newNet(name: string): number {
    this.driven.push(0);
    this.driverLine.push(undefined);
    return this.netNames.push(name) - 1;
  }

  addInput(name: string, net: number, line?: number): void {
    if (this.inputs.has(name)) {
      throw inputError('multiple-drivers', `Input ${quote(name)} is declared twice. Remove one.`, line);
    }
    this.drive(net, BY_INPUT, line);
    this.inputs.set(name, { name, net });
  }

  /** Declaring an output again adds nothing. */
  addOutput(port: Port, line?: number): void {
    const earlier = this.outputs.get(port.name) ?? port;
    if (earlier.net !== port.net || !earlier.inverted !== !port.inverted) {
      throw inputError('duplicate-name', `Two outputs are named ${quote(port.name)}. Rename one.`, line);
    }
    this.outputs.set(port.name, earlier);
  }

  addTie(net: number, value: Trit, line?: number): void {
    this.drive(net, BY_LOGIC, line);
    this.ties.push({ net, value });
  }

  /** `nets` has a net or `OPEN` for each pin of the type. Pass one object for all cells of a type. */
  addCell(name: string, type: CellType, nets: ArrayLike<number>, line?: number): void {
    const cell = this.cellType.length;
    if (cell >= this.maxGates) {
      throw limitError('too-many-gates', `The netlist has more than ${plural(this.maxGates, 'gate')}.`, line);
    }
    for (let pin = 0; pin < type.inputs.length + type.outputs.length; pin++) {
      if (pin >= type.inputs.length && nets[pin] !== OPEN) {
        this.drive(
          nets[pin],
          type.outputs[pin - type.inputs.length].enable ? BY_THREE_STATE : BY_LOGIC,
          line,
        );
      }
      this.pinNet.push(nets[pin]);
      this.pinCell.push(cell);
    }
    if (this.cellNames.add(name).size === cell) {
      throw inputError('duplicate-name', `Two cells are named ${quote(name)}. Rename one.`, line);
    }
    if (!this.typeIds.has(type)) this.typeIds.set(type, this.typeIds.size);
    this.cellType.push(this.typeIds.get(type) as number);
    this.pinStart.push(this.pinNet.length);
  }

  /** A primitive gate; `nets` lists its inputs, then its output. */
  addGate(name: string, gate: GateName, nets: ArrayLike<number>, line?: number): void {
    let byWidth = this.gateTypes.get(gate);
    if (!byWidth) {
      byWidth = [];
      this.gateTypes.set(gate, byWidth);
    }
    byWidth[nets.length] ??= gateType(gate, nets.length - 1);
    this.addCell(name, byWidth[nets.length], nets, line);
  }

  warn(warning: string): void {
    this.warnings.push(warning);
  }

  finish(name: string): Netlist {
    const wiring: Wiring = {
      netNames: this.netNames,
      types: [...this.typeIds.keys()],
      cellType: new Int32Array(this.cellType),
      pinStart: new Int32Array(this.pinStart),
      pinNet: new Int32Array(this.pinNet),
      pinCell: new Int32Array(this.pinCell),
    };
    if (this.outputs.size === 0 && wiring.types.every((type) => type.storage.length === 0)) {
      throw inputError(
        'no-outputs',
        'The netlist has no output and no flip-flop, so nothing can be observed. Is the file complete?',
      );
    }
    const sorted = orderNets(wiring);
    if ('loop' in sorted) throw this.loopError(sorted.loop);
    const cellNames = [...this.cellNames];
    this.warnOfFloating(wiring, cellNames);
    return {
      name,
      ...wiring,
      cellNames,
      inputs: [...this.inputs.values()],
      outputs: [...this.outputs.values()],
      ties: this.ties,
      netOrder: sorted.order,
      warnings: this.warnings,
    };
  }

  private drive(net: number, by: number, line?: number): void {
    const mayShare = by === BY_THREE_STATE ? BY_THREE_STATE | BY_INPUT : by === BY_INPUT ? BY_THREE_STATE : 0;
    if (this.driven[net] & ~mayShare) {
      const first =
        this.driverLine[net] === undefined ? '' : ` (the first is on line ${this.driverLine[net]})`;
      const detail = `Net ${quote(this.netNames[net])} has two drivers${first}. Remove or rename one.`;
      throw inputError('multiple-drivers', detail, line);
    }
    this.driven[net] |= by;
    this.driverLine[net] ??= line;
  }

  private loopError(loop: number[]): Error {
    const names = listSome(
      loop.map((net) => this.netNames[net]),
      20,
    );
    const detail = `A combinational loop runs through ${plural(loop.length, 'net')}: ${names}. Break it with a flip-flop.`;
    return inputError('combinational-loop', detail, this.driverLine[loop[0]]);
  }

  private warnOfFloating(wiring: Wiring, cellNames: string[]): void {
    const undriven = new Set<string>();
    const open: string[] = [];
    wiring.pinNet.forEach((net, pin) => {
      if (net !== OPEN) {
        if (!this.driven[net]) undriven.add(this.netNames[net]);
      } else if (outputIndex(wiring, pin) < 0) {
        const cell = wiring.pinCell[pin];
        open.push(`${cellNames[cell]}/${pinName(typeOf(wiring, cell), pin - wiring.pinStart[cell])}`);
      }
    });
    for (const { net } of this.outputs.values()) if (!this.driven[net]) undriven.add(this.netNames[net]);
    if (undriven.size > 0) this.warn(`Undriven, and simulated as X: ${listSome([...undriven])}.`);
    if (open.length > 0) this.warn(`Open input pins, simulated as X: ${listSome(open)}.`);
  }
}

import { listSome } from '../../../common/wording.ts';
import type { NetlistBuilder } from '../../../netlist/builder.ts';
import type { CellType } from '../../../netlist/cell-type.ts';
import { constant, X } from '../../../netlist/logic.ts';
import { OPEN } from '../../../netlist/netlist.ts';
import type { FlatDesign, Frame } from './flatten.ts';
import { isPull } from './primitives.ts';
import type { BoxPart } from './template.ts';

/** What drives a net, as bits. */
const BY_INPUT = 1;
const BY_LOGIC = 2;
const BY_THREE_STATE = 4;

const mayDrive = ({ box }: BoxPart, port: string): boolean => box.outputs?.includes(port) ?? true;

/** Hands a flat design to the builder, and settles what depends on a net's drivers: inouts, pulls, black boxes. */
export class Assembly {
  private readonly flat: FlatDesign;
  private readonly builder: NetlistBuilder;
  private readonly drivers: Uint8Array;
  /** For each net of the design, the builder's. Nets that nothing uses get none. */
  private readonly built: Int32Array;
  private readonly boxTypes = new Map<string, CellType>();
  /** The nets on pins of black boxes that may be outputs. */
  private readonly boxed = new Set<number>();
  private readonly overridden = new Set<string>();

  constructor(flat: FlatDesign, builder: NetlistBuilder) {
    this.flat = flat;
    this.builder = builder;
    this.drivers = new Uint8Array(flat.netBound);
    this.built = new Int32Array(flat.netBound).fill(OPEN);
  }

  run(): void {
    this.findDrivers();
    this.addPorts();
    this.addTies();
    this.flat.forEachLeaf((part, frame) => {
      if (part.kind === 'box') this.addBox(part, frame);
      else if (!isPull(part.type) || this.claim(this.flat.net(frame, part.nets[0]))) {
        const nets = part.nets.map((net) => this.net(frame, net));
        this.builder.addCell(frame.prefix + part.name, part.type, nets, part.line);
      }
    });
    if (this.overridden.size === 0) return;
    this.builder.warn(
      `Pull-ups and pull-downs on three-state nets are left out, so these are X while they float: ${listSome([...this.overridden])}.`,
    );
  }

  private net(frame: Frame, own: number): number {
    const net = this.flat.net(frame, own);
    if (net === OPEN) return OPEN;
    if (this.built[net] === OPEN) this.built[net] = this.builder.newNet(this.flat.nameOf(net));
    return this.built[net];
  }

  private findDrivers(): void {
    const { flat, drivers } = this;
    flat.forEachLeaf((part, frame) => {
      if (part.kind === 'box') {
        for (const { port, net } of part.pins) if (mayDrive(part, port)) this.boxed.add(flat.net(frame, net));
        return;
      }
      if (isPull(part.type)) return;
      const { inputs, outputs } = part.type;
      for (let k = 0; k < outputs.length; k++) {
        const net = flat.net(frame, part.nets[inputs.length + k]);
        if (net !== OPEN) drivers[net] |= outputs[k].enable ? BY_THREE_STATE : BY_LOGIC;
      }
    });
    for (const frame of flat.frames) {
      for (const { net, weak } of frame.template.ties) if (!weak) drivers[flat.net(frame, net)] |= BY_LOGIC;
    }
  }

  /** An inout is an input unless logic or a black box drives it, and an output if anything in the design does. */
  private addPorts(): void {
    const [top] = this.flat.frames;
    for (const { net: own, direction, line } of top.template.portBits) {
      const port = { name: top.template.netNames[own], net: this.net(top, own) };
      const net = this.flat.net(top, own);
      const inside = this.drivers[net] || (this.boxed.has(net) ? BY_LOGIC : 0);
      if (direction === 'output' || (direction === 'inout' && inside)) this.builder.addOutput(port, line);
      if (direction === 'input' || (direction === 'inout' && !(inside & (BY_LOGIC | BY_INPUT)))) {
        this.builder.addInput(port.name, port.net, line);
        this.drivers[net] |= BY_INPUT;
      }
    }
  }

  private addTies(): void {
    const values = new Map<number, number>();
    for (const frame of this.flat.frames) {
      for (const { net: own, value, weak, line } of frame.template.ties) {
        const net = this.flat.net(frame, own);
        if (values.get(net) === value || (weak && !this.claim(net))) continue;
        values.set(net, value);
        this.builder.addTie(this.net(frame, own), value, line);
      }
    }
  }

  /** Takes a net for a weak driver, if nothing else drives it. */
  private claim(net: number): boolean {
    if (net === OPEN) return false;
    if (this.drivers[net] & BY_THREE_STATE) this.overridden.add(this.flat.nameOf(net));
    if (this.drivers[net]) return false;
    this.drivers[net] = BY_LOGIC;
    return true;
  }

  /** A pin is an output if nothing else drives its net, and no declaration says that it is an input. */
  private addBox(part: BoxPart, frame: Frame): void {
    const { name, box, pins, line } = part;
    const inputs: BoxPart['pins'] = [];
    const outputs: BoxPart['pins'] = [];
    for (const pin of pins) {
      const net = this.flat.net(frame, pin.net);
      const drives = !this.drivers[net] && mayDrive(part, pin.port);
      if (drives) this.drivers[net] = BY_LOGIC;
      (drives ? outputs : inputs).push(pin);
    }
    const names = [inputs, outputs].map((side) => side.map((pin) => pin.name));
    const key = JSON.stringify([box.name, names]);
    const type = this.boxTypes.get(key) ?? {
      name: box.name,
      inputs: names[0],
      outputs: names[1].map((pin) => ({ name: pin, logic: constant(X) })),
      storage: [],
    };
    this.boxTypes.set(key, type);
    const nets = [...inputs, ...outputs].map(({ net }) => this.net(frame, net));
    this.builder.addCell(frame.prefix + name, type, nets, line);
  }
}

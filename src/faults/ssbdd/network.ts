import type { CellType } from '../../netlist/cell-type.ts';
import { type Logic, leavesOf } from '../../netlist/logic.ts';
import { type Netlist, OPEN } from '../../netlist/netlist.ts';
import { sitesOf } from '../sites.ts';
import { rewrite } from './rewrite.ts';

/** Bits of `Network.kind`. */
export const IS_OR = 1;
export const IS_INVERTED = 2;
export const IS_SINK = 4;

/**
 * A netlist as AND and OR gates alone: buffers are wires, XORs are rewritten, and the circuit is cut at every cell
 * that is not plain logic. Its signals are the sources, then the gates in dependency order, then the sinks.
 */
export interface Network {
  signalCount: number;
  /** The inputs, then the outputs of cut cells, then the nets that are tied or undriven. */
  sourceCount: number;
  kind: Uint8Array;
  /** For each signal, its net; -1 for a line within a cell. */
  net: Int32Array;
  /** A source's driver (-1 if it has none), a gate's cell output, or the output or pin that a sink stands for. */
  site: Int32Array;
  /** For each signal, the number of operands that read it. */
  readers: Int32Array;
  /** Signal `s` has the operands from `operandStart[s]` up to `operandStart[s + 1]`. A sink has one. */
  operandStart: Int32Array;
  operandSignal: Int32Array;
  operandInverted: Uint8Array;
  /** For each operand, the input pin or output that it reads through; for a line within a cell, the cell's output. */
  operandSite: Int32Array;
  /** -1 for an operand that is its site's only use. Else its position among the operands of `rewrite`'s gates. */
  operandUse: Int32Array;
}

/** A cell type's outputs as gates, and how often each input pin is read. */
interface Template {
  outputs: ReturnType<typeof rewrite>[];
  uses: Int32Array;
}

function overInputs(logic: Logic): boolean {
  if (logic.op === 'not') return overInputs(logic.of);
  return 'of' in logic ? logic.of.every(overInputs) : logic.op === 'input';
}

/** Undefined for a type at which the circuit is cut: one with storage, a three-state output or a constant. */
function templateOf({ inputs, outputs, storage }: CellType): Template | undefined {
  if (storage.length > 0 || outputs.some(({ logic, enable }) => enable || !overInputs(logic)))
    return undefined;
  const uses = new Int32Array(inputs.length);
  const rewritten = outputs.map(({ logic }) => {
    const gates = rewrite(logic);
    if (gates.length === 0) uses[leavesOf(logic)[0]]++;
    for (const { operands } of gates)
      for (const { from, index } of operands) if (from === 'input') uses[index]++;
    return gates;
  });
  return { outputs: rewritten, uses };
}

export function networkOf(netlist: Netlist): Network {
  return new NetworkMaker(netlist).network;
}

class NetworkMaker {
  readonly network: Network;
  private readonly netlist: Netlist;
  private readonly siteOfPin: Int32Array;
  private readonly templates: (Template | undefined)[];
  private readonly signalOfNet: Int32Array;
  private operandCount = 0;

  constructor(netlist: Netlist) {
    this.netlist = netlist;
    this.siteOfPin = sitesOf(netlist).ofPin;
    this.templates = netlist.types.map(templateOf);
    this.signalOfNet = new Int32Array(netlist.netNames.length).fill(-1);
    this.network = this.allocate();

    const { driver, cutInputs } = this.addSources();
    for (const net of netlist.netOrder) if (driver[net] >= 0) this.addCellOutput(driver[net]);
    const { firstOutput } = sitesOf(netlist);
    netlist.outputs.forEach(({ net, inverted }, index) => {
      this.addSink(net, firstOutput + index, Boolean(inverted));
    });
    for (const pin of cutInputs) this.addSink(netlist.pinNet[pin], this.siteOfPin[pin], false);
  }

  /** Arrays that are long enough; `signalCount` says how much is in use. */
  private allocate(): Network {
    const { types, cellType, netNames, outputs } = this.netlist;
    const gates = this.templates.map((template) => template?.outputs.flat() ?? []);
    const operandsOfType = gates.map((list) => list.reduce((sum, gate) => sum + gate.operands.length, 0));
    let signals = netNames.length + outputs.length;
    let operands = outputs.length;
    for (const type of cellType) {
      signals += Math.max(gates[type].length, types[type].inputs.length);
      operands += Math.max(operandsOfType[type], types[type].inputs.length);
    }
    return {
      signalCount: 0,
      sourceCount: 0,
      kind: new Uint8Array(signals),
      net: new Int32Array(signals),
      site: new Int32Array(signals),
      readers: new Int32Array(signals),
      operandStart: new Int32Array(signals + 1),
      operandSignal: new Int32Array(operands),
      operandInverted: new Uint8Array(operands),
      operandSite: new Int32Array(operands),
      operandUse: new Int32Array(operands),
    };
  }

  /** Also finds the pin that drives each net through plain logic, and the input pins of the cut cells. */
  private addSources(): { driver: Int32Array; cutInputs: number[] } {
    const { inputs, outputs, types, cellType, pinStart, pinNet } = this.netlist;
    const addSource = (net: number, site: number): void => {
      if (this.signalOfNet[net] < 0) this.signalOfNet[net] = this.addSignal(0, net, site);
    };
    const driver = new Int32Array(this.signalOfNet.length).fill(-1);
    const cutInputs: number[] = [];
    for (const [site, { net }] of inputs.entries()) addSource(net, site);
    for (let cell = 0; cell < cellType.length; cell++) {
      const firstOutput = pinStart[cell] + types[cellType[cell]].inputs.length;
      let cut = !this.templates[cellType[cell]];
      for (let pin = pinStart[cell]; pin < firstOutput; pin++) cut ||= pinNet[pin] === OPEN;
      for (let pin = cut ? pinStart[cell] : firstOutput; pin < pinStart[cell + 1]; pin++) {
        if (pinNet[pin] === OPEN) continue;
        if (pin < firstOutput) cutInputs.push(pin);
        else if (cut) addSource(pinNet[pin], this.siteOfPin[pin]);
        else driver[pinNet[pin]] = pin;
      }
    }
    for (const net of pinNet) if (net !== OPEN && driver[net] < 0) addSource(net, -1);
    for (const { net } of outputs) if (driver[net] < 0) addSource(net, -1);
    this.network.sourceCount = this.network.signalCount;
    return { driver, cutInputs };
  }

  private addCellOutput(outputPin: number): void {
    const { types, cellType, pinCell, pinStart, pinNet } = this.netlist;
    const cell = pinCell[outputPin];
    const first = pinStart[cell];
    const type = types[cellType[cell]];
    const { outputs, uses } = this.templates[cellType[cell]] as Template;
    const output = outputPin - first - type.inputs.length;
    const gates = outputs[output];
    const net = pinNet[outputPin];
    if (gates.length === 0) {
      this.signalOfNet[net] = this.signalOfNet[pinNet[first + leavesOf(type.outputs[output].logic)[0]]];
      return;
    }
    const firstSignal = this.network.signalCount;
    const site = this.siteOfPin[outputPin];
    let use = 0;
    for (const gate of gates) {
      for (const { from, index, inverted } of gate.operands) {
        if (from === 'gate') this.addOperand(firstSignal + index, inverted, site, use);
        else {
          const signal = this.signalOfNet[pinNet[first + index]];
          this.addOperand(signal, inverted, this.siteOfPin[first + index], uses[index] > 1 ? use : -1);
        }
        use++;
      }
      this.addSignal((gate.op === 'or' ? IS_OR : 0) | (gate.inverted ? IS_INVERTED : 0), -1, site);
    }
    this.signalOfNet[net] = this.network.signalCount - 1;
    this.network.net[this.signalOfNet[net]] = net;
  }

  private addSink(net: number, site: number, inverted: boolean): void {
    this.addOperand(this.signalOfNet[net], inverted, site, -1);
    this.addSignal(IS_SINK, net, site);
  }

  private addOperand(signal: number, inverted: boolean, site: number, use: number): void {
    const { network } = this;
    const operand = this.operandCount++;
    network.readers[signal]++;
    network.operandSignal[operand] = signal;
    network.operandInverted[operand] = Number(inverted);
    network.operandSite[operand] = site;
    network.operandUse[operand] = use;
  }

  /** Its operands are those added since the signal before it. */
  private addSignal(kind: number, net: number, site: number): number {
    const { network } = this;
    const signal = network.signalCount++;
    network.kind[signal] = kind;
    network.net[signal] = net;
    network.site[signal] = site;
    network.operandStart[signal + 1] = this.operandCount;
    return signal;
  }
}

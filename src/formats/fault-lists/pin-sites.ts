import { siteName, sitesOf } from '../../faults/sites.ts';
import { type CellType, isGateName, pinName } from '../../netlist/cell-type.ts';
import { type Netlist, typeOf } from '../../netlist/netlist.ts';
import { NameIndex } from './name-index.ts';

/** Test generators call the pins of a primitive `IN` or `IN0`, `IN1`…, and `OUT`. */
function toolPinName(type: CellType, pin: number): string {
  if (!isGateName(type.name) || type.outputs[0]?.name !== 'O') return pinName(type, pin);
  if (pin === type.inputs.length) return 'OUT';
  return type.name === 'NOT' || type.name === 'BUF' ? 'IN' : `IN${pin}`;
}

const inputNames = new WeakMap<Netlist, Set<string>>();

/** A site as test generators name it: a port by its bare name, unless an input and an output share that. */
export function toolPath(netlist: Netlist, site: number): string {
  const { pin, firstOutput } = sitesOf(netlist);
  if (site < netlist.inputs.length) return netlist.inputs[site].name;
  if (site < firstOutput) {
    const cell = netlist.pinCell[pin[site]];
    return `${netlist.cellNames[cell]}/${toolPinName(typeOf(netlist, cell), pin[site] - netlist.pinStart[cell])}`;
  }
  const taken = inputNames.get(netlist) ?? new Set(netlist.inputs.map(({ name }) => name));
  inputNames.set(netlist, taken);
  const { name } = netlist.outputs[site - firstOutput];
  return taken.has(name) ? siteName(netlist, site) : name;
}

/** Finds sites by the names of cells, pins and ports. */
export class PinSites {
  readonly cells: NameIndex;
  readonly inputs: NameIndex;
  readonly outputs: NameIndex;
  private readonly netlist: Netlist;
  /** For each type, its pins' own names and then their other names. */
  private readonly pins: NameIndex[][] = [];

  constructor(netlist: Netlist) {
    this.netlist = netlist;
    this.cells = new NameIndex(netlist.cellNames);
    this.inputs = new NameIndex(netlist.inputs.map(({ name }) => name));
    this.outputs = new NameIndex(netlist.outputs.map(({ name }) => name));
  }

  /** The sites that `U1/A`, `a/PI`, `y/PO` or a port's bare name can mean. */
  find(path: string, loosely: boolean): number[] {
    const slash = path.lastIndexOf('/');
    const [owner, pin] = [path.slice(0, Math.max(0, slash)), path.slice(slash + 1)];
    const suffix = slash < 0 ? '' : pin.toUpperCase();
    const found = [
      slash < 0 ? -1 : this.pinSite(this.cells.find(owner, loosely), pin, loosely),
      this.inputs.find(suffix === 'PI' ? owner : path, loosely),
      this.outputSite(suffix === 'PO' ? owner : path, loosely),
    ];
    return found.filter((site) => site >= 0);
  }

  /** The site of an output, or -1. */
  outputSite(name: string, loosely: boolean): number {
    const output = this.outputs.find(name, loosely);
    return output < 0 ? -1 : sitesOf(this.netlist).firstOutput + output;
  }

  private pinSite(cell: number, name: string, loosely: boolean): number {
    if (cell < 0) return -1;
    const { cellType, pinStart } = this.netlist;
    const type = typeOf(this.netlist, cell);
    this.pins[cellType[cell]] ??= [pinName, toolPinName].map((nameOf) => {
      const length = type.inputs.length + type.outputs.length;
      return new NameIndex(Array.from({ length }, (_, pin) => nameOf(type, pin)));
    });
    const pin = this.pins[cellType[cell]].map((index) => index.find(name, loosely)).find((at) => at >= 0);
    return pin === undefined ? -1 : sitesOf(this.netlist).ofPin[pinStart[cell] + pin];
  }
}

import { groupByKey, type Lists, listAt } from '../../common/arrays.ts';
import { sitesOf } from '../../faults/sites.ts';
import { type Netlist, outputIndex, typeOf } from '../../netlist/netlist.ts';
import { NameIndex } from './name-index.ts';
import type { PinSites } from './pin-sites.ts';

/** For each net, the sites that drive it and the sites that read it. */
export function netEnds(netlist: Netlist): { drivers: Lists; readers: Lists } {
  const { pin, net } = sitesOf(netlist);
  const drives = (site: number): boolean =>
    pin[site] < 0 ? site < netlist.inputs.length : outputIndex(netlist, pin[site]) >= 0;
  const ends = (driving: boolean): Lists =>
    groupByKey(
      net.map((own, site) => (drives(site) === driving ? own : -1)),
      netlist.netNames.length,
    );
  return { drivers: ends(true), readers: ends(false) };
}

/** Finds sites by the names of nets: a stem is the net's driver, a branch the pin or output that it feeds. */
export class NetSites {
  private readonly netlist: Netlist;
  private readonly pins: PinSites;
  private readonly nets: NameIndex;
  private readonly drivers: Lists;
  private readonly readers: Lists;
  private readonly observers = new Map<number, number[]>();

  constructor(netlist: Netlist, pins: PinSites) {
    this.netlist = netlist;
    this.pins = pins;
    this.nets = new NameIndex(netlist.netNames);
    const { drivers, readers } = netEnds(netlist);
    this.drivers = drivers;
    this.readers = readers;
  }

  /** The sites that a stem or a branch can mean: a gate may read a net twice. */
  find(stem: string, into: string | undefined, loosely: boolean): number[] {
    const net = this.netOf(stem, loosely);
    if (net < 0) return into === undefined ? this.pins.find(stem, loosely) : [];
    if (into === undefined) {
      // Some lists name the branch to an output by giving its net a second time.
      const branches = listAt(this.readers, net).length > 1 ? this.outputSites(net) : [];
      return [...listAt(this.drivers, net), ...branches];
    }
    if (into.toUpperCase() === 'PRIMARY_OUTPUT') return this.outputSites(net);

    const sites = sitesOf(this.netlist);
    const onNet = (candidates: number[]): number[] => candidates.filter((site) => sites.net[site] === net);
    const ofGate = onNet(this.inputSites(this.cellDriving(this.netOf(into, loosely))));
    if (ofGate.length > 0) return ofGate;
    return onNet([
      ...this.inputSites(this.pins.cells.find(into, loosely)),
      ...(/_PO$/i.test(into)
        ? [this.pins.outputSite(into.slice(0, -3), loosely)]
        : this.pins.find(into, loosely)),
    ]);
  }

  /** A net goes by its own name, or by that of an output on it. */
  private netOf(name: string, loosely: boolean): number {
    const net = this.nets.find(name, loosely);
    return net >= 0 ? net : (this.netlist.outputs[this.pins.outputs.find(name, loosely)]?.net ?? -1);
  }

  /** The outputs on a net; and where one flip-flop feeds another, that one's pin, which a scan cut makes an output. */
  private outputSites(net: number): number[] {
    let found = this.observers.get(net);
    if (found) return found;
    const { firstOutput, pin } = sitesOf(this.netlist);
    const stores = (site: number): boolean =>
      pin[site] >= 0 && typeOf(this.netlist, this.netlist.pinCell[pin[site]]).storage.length > 0;
    const readers = [...listAt(this.readers, net)];
    found = readers.filter((site) => site >= firstOutput);
    if (listAt(this.drivers, net).some(stores)) found = found.concat(readers.filter(stores));
    this.observers.set(net, found);
    return found;
  }

  private cellDriving(net: number): number {
    const [site] = net < 0 ? [] : listAt(this.drivers, net);
    return this.netlist.pinCell[sitesOf(this.netlist).pin[site]] ?? -1;
  }

  private inputSites(cell: number): number[] {
    if (cell < 0) return [];
    const { pinStart, types, cellType } = this.netlist;
    const end = pinStart[cell] + types[cellType[cell]].inputs.length;
    return [...sitesOf(this.netlist).ofPin.subarray(pinStart[cell], end)];
  }
}

import { pinName } from '../netlist/cell-type.ts';
import { type Netlist, OPEN, typeOf } from '../netlist/netlist.ts';

/** The fault sites, numbered: the inputs, then every connected pin cell by cell, then the outputs. */
export interface Sites {
  count: number;
  /** Output `k` is site `firstOutput + k`; input `k` is site `k`. */
  firstOutput: number;
  /** For each pin of the netlist, its site; -1 if it is open. */
  ofPin: Int32Array;
  /** For each site, its pin; -1 for a port. */
  pin: Int32Array;
  /** For each site, the net that it lies on. */
  net: Int32Array;
}

const known = new WeakMap<Netlist, Sites>();

/** A netlist's sites, worked out once. */
export function sitesOf(netlist: Netlist): Sites {
  const sites = known.get(netlist) ?? numberSites(netlist);
  known.set(netlist, sites);
  return sites;
}

function numberSites({ inputs, outputs, pinNet }: Netlist): Sites {
  const ofPin = new Int32Array(pinNet.length);
  let firstOutput = inputs.length;
  for (let pin = 0; pin < pinNet.length; pin++) ofPin[pin] = pinNet[pin] === OPEN ? -1 : firstOutput++;
  const count = firstOutput + outputs.length;
  const sites = {
    count,
    firstOutput,
    ofPin,
    pin: new Int32Array(count).fill(-1),
    net: new Int32Array(count),
  };
  for (let pin = 0; pin < pinNet.length; pin++) {
    if (ofPin[pin] < 0) continue;
    sites.pin[ofPin[pin]] = pin;
    sites.net[ofPin[pin]] = pinNet[pin];
  }
  for (const [index, { net }] of inputs.entries()) sites.net[index] = net;
  for (const [index, { net }] of outputs.entries()) sites.net[firstOutput + index] = net;
  return sites;
}

/** `a/PI`, `U12/A1` or `y/PO`. */
export function siteName(netlist: Netlist, site: number): string {
  const { firstOutput, pin } = sitesOf(netlist);
  if (site < netlist.inputs.length) return `${netlist.inputs[site].name}/PI`;
  if (site >= firstOutput) return `${netlist.outputs[site - firstOutput].name}/PO`;
  const cell = netlist.pinCell[pin[site]];
  return `${netlist.cellNames[cell]}/${pinName(typeOf(netlist, cell), pin[site] - netlist.pinStart[cell])}`;
}

/** Every site by its name. */
export function sitesByName(netlist: Netlist): Map<string, number> {
  const index = new Map<string, number>();
  for (let site = sitesOf(netlist).count - 1; site >= 0; site--) index.set(siteName(netlist, site), site);
  return index;
}

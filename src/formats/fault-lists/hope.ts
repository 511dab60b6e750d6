/** HOPE, FSIM and Atalanta: `16 /1` is net 16 stuck at 1, `16->22 /0 /1` both faults of its branch into gate 22. */
import { listAt } from '../../common/arrays.ts';
import { type FaultSet, faultCode, siteOfCode, valueOfCode } from '../../faults/fault-set.ts';
import { siteName, sitesOf } from '../../faults/sites.ts';
import { type Netlist, OPEN, outputIndex } from '../../netlist/netlist.ts';
import {
  type FaultListFormat,
  faultType,
  forEachRow,
  type ListedFault,
  opensWith,
  rowError,
  rowOpening,
} from './fault-list.ts';
import { netEnds } from './net-sites.ts';

export const hope: FaultListFormat = {
  name: 'hope',
  naming: 'nets',
  recognises: ({ text }) => opensWith(text, /^\S+(?:\s*->\s*\S+)?\s*\/[01](?:\s*\/[01])?$/),
  read({ text }) {
    const faults: ListedFault[] = [];
    forEachRow(text, (row, line) => {
      const values: string[] = [];
      let name = row;
      for (; values.length < 2 && /^\/[01]$/.test(name.slice(-2)); name = name.slice(0, -2).trimEnd()) {
        values.unshift(name.slice(-1));
      }
      const [site, into, ...more] = name.split('->').map((part) => part.trim());
      if (values.length === 0 || !site || into === '' || more.length > 0)
        throw rowError(row, '16->22 /1', line);
      for (const value of values)
        faults.push({ site, ...(into && { into }), ...faultType(value, line), line });
    });
    return faults;
  },
  *write(netlist, faults) {
    const nameOf = lineNamer(netlist, faults);
    for (const code of faults.codes) yield `${rowOpening(nameOf(code))} /${valueOfCode(code)}\n`;
  },
};

function lineNamer(netlist: Netlist, faults: FaultSet): (code: number) => string {
  const sites = sitesOf(netlist);
  const { drivers, readers } = netEnds(netlist);
  const listed = new Uint8Array(2 * sites.count);
  for (const code of faults.codes) listed[code] = 1;

  return (code) => {
    const site = siteOfCode(code);
    const stem = netlist.netNames[sites.net[site]];
    const from = listAt(drivers, sites.net[site]);
    if (from.includes(site)) return from.length === 1 ? stem : siteName(netlist, site);
    const output = netlist.outputs[site - sites.firstOutput];
    // HOPE knows no branch on a net without fan-out. One is written only to tell the net's two ends apart.
    const isWire = from.length === 1 && listAt(readers, sites.net[site]).length === 1 && !output?.inverted;
    if (isWire && !listed[faultCode(from[0], valueOfCode(code))]) return stem;
    return `${stem}->${output ? `${output.name}_PO` : gateName(netlist, site)}`;
  };
}

/** The net that the site's cell drives; the site's own name where that would leave the pin in doubt. */
function gateName(netlist: Netlist, site: number): string {
  const { pinCell, pinStart, pinNet, netNames, cellNames } = netlist;
  const pin = sitesOf(netlist).pin[site];
  const cell = pinCell[pin];
  const last = pinStart[cell + 1] - 1;
  if (pinNet[last] === OPEN || outputIndex(netlist, last) < 0) return siteName(netlist, site);
  const gate = netNames[pinNet[last]];
  if (gate === cellNames[cell]) return gate;
  const pins = pinNet.subarray(pinStart[cell], last);
  const isClear = pins.indexOf(pinNet[pin]) === pins.lastIndexOf(pinNet[pin]);
  return isClear && !netlist.types[netlist.cellType[cell]].outputs.at(-1)?.enable
    ? gate
    : siteName(netlist, site);
}

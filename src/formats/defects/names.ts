import { inputError } from '../../common/errors.ts';
import { quote } from '../../common/wording.ts';
import { Nets } from '../../faults/defects/nets.ts';
import { siteName, sitesOf } from '../../faults/sites.ts';
import { constant, type Logic, not } from '../../netlist/logic.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { NameIndex } from '../fault-lists/name-index.ts';
import { PinSites } from '../fault-lists/pin-sites.ts';

/** Finds nets and sites by name. A net also goes by any site on it, and its driver's site by the net. */
export class Names {
  readonly nets: Nets;
  private readonly netlist: Netlist;
  private readonly netNames: NameIndex;
  private readonly pins: PinSites;

  constructor(netlist: Netlist) {
    this.netlist = netlist;
    this.nets = new Nets(netlist);
    this.netNames = new NameIndex(netlist.netNames);
    this.pins = new PinSites(netlist);
  }

  net(name: string, line: number): number {
    const net = this.netNames.find(name, false);
    return net >= 0 ? net : sitesOf(this.netlist).net[this.pinSite(name, 'net', line)];
  }

  site(name: string, line: number): number {
    const net = this.netNames.find(name, false);
    // Some netlists name a net after the pin that it feeds.
    const [site = this.nets.stem[net]] = net < 0 || name.includes('/') ? this.pins.find(name, false) : [];
    if (site >= 0) return site;
    if (net < 0) throw this.unknown(name, 'site', line);
    const detail = `No pin drives the net ${quote(name)}, so it is no site. Name a pin that reads it.`;
    throw inputError('unknown-site', detail, line);
  }

  /** An operand of a condition. `0` and `1` are constants, unless nets are called so. */
  value(name: string, line: number): Logic {
    const net = this.netNames.find(name, false);
    if (net >= 0) return this.nets.value(net);
    if (name === '0' || name === '1') return constant(name === '1' ? 1 : 0);
    return this.valueAt(this.pinSite(name, 'net', line));
  }

  valueAt(site: number): Logic {
    const { net, firstOutput } = sitesOf(this.netlist);
    const value = this.nets.value(net[site]);
    return site >= firstOutput && this.netlist.outputs[site - firstOutput].inverted ? not(value) : value;
  }

  private pinSite(name: string, what: string, line: number): number {
    const [site] = this.pins.find(name, false);
    if (site === undefined) throw this.unknown(name, what, line);
    return site;
  }

  private unknown(name: string, what: string, line: number): Error {
    const [site] = this.pins.find(name, true);
    const net: string | undefined = this.netlist.netNames[this.netNames.find(name, true)];
    const near = net ?? (site === undefined ? undefined : siteName(this.netlist, site));
    const remedy = near
      ? `Do you mean ${quote(near)}?`
      : 'Name a net, a port, or a connected pin such as U1/A.';
    return inputError(`unknown-${what}`, `The netlist has no ${what} ${quote(name)}. ${remedy}`, line);
  }
}

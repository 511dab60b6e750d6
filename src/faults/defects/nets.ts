import { constant, input, type Logic, X } from '../../netlist/logic.ts';
import { type Netlist, outputIndex } from '../../netlist/netlist.ts';
import { sitesOf } from '../sites.ts';

/** Nets as defects see them: a value to read, and a site at which the whole net can be flipped. */
export class Nets {
  /** For each net, the site of its driver; -1 if it is tied or undriven. */
  readonly stem: Int32Array;
  private readonly ties: Map<number, Logic>;

  constructor(netlist: Netlist) {
    const { firstOutput, pin, net } = sitesOf(netlist);
    this.stem = new Int32Array(netlist.netNames.length).fill(-1);
    // On a three-state net a cell's output holds the whole net and an input port does not, so cells come last.
    for (let site = 0; site < firstOutput; site++) {
      if (pin[site] < 0 || outputIndex(netlist, pin[site]) >= 0) this.stem[net[site]] = site;
    }
    this.ties = new Map(netlist.ties.map(({ net, value }) => [net, constant(value)]));
  }

  value(net: number): Logic {
    return this.stem[net] >= 0 ? input(net) : (this.ties.get(net) ?? constant(X));
  }
}

/** The compiler's first step: cells become simple nodes, and every fault site becomes a buffer of its own. */
import type { Lists } from '../common/arrays.ts';
import { type Sites, sitesOf } from '../faults/sites.ts';
import { findClocks } from '../netlist/clocks.ts';
import type { Logic, Trit } from '../netlist/logic.ts';
import {
  driversOf,
  type FlipFlop,
  flipFlopsOf,
  type Netlist,
  OPEN,
  outputIndex,
  typeOf,
} from '../netlist/netlist.ts';
import { type Graph, GraphBuilder } from './graph.ts';
import { KIND } from './model.ts';

/** A graph, and the literals in it of the netlist's parts. */
export interface Expansion {
  graph: Graph;
  sources: Int32Array;
  sinks: Int32Array;
  sites: Int32Array;
  nets: Int32Array;
  levels: number;
}

const UNSET = -1;

export function expand(netlist: Netlist): Expansion {
  return new Expander(netlist).run();
}

class Expander {
  private readonly netlist: Netlist;
  private readonly numbering: Sites;
  private readonly drivers: Lists;
  private readonly flipFlops: FlipFlop[];
  private readonly graph: GraphBuilder;
  private readonly sites: Int32Array;
  private readonly nets: Int32Array;
  private readonly netLevel: Int32Array;
  /** For each cell, the literal of its first stored bit; the others follow it. */
  private readonly firstState: Int32Array;
  /** The cell being expanded, and the deepest net that it has read. */
  private cell = 0;
  private level = 0;

  constructor(netlist: Netlist) {
    this.netlist = netlist;
    this.numbering = sitesOf(netlist);
    this.drivers = driversOf(netlist);
    this.flipFlops = flipFlopsOf(netlist);
    this.graph = new GraphBuilder(2 * this.numbering.count);
    this.sites = new Int32Array(this.numbering.count).fill(UNSET);
    this.nets = new Int32Array(netlist.netNames.length).fill(UNSET);
    this.netLevel = new Int32Array(netlist.netNames.length);
    this.firstState = new Int32Array(netlist.cellType.length);
  }

  run(): Expansion {
    const { netlist, graph, sites, nets, flipFlops, numbering } = this;
    const inputs = netlist.inputs.map(({ net }, site) => {
      sites[site] = nets[net] = graph.node(KIND.source);
      return sites[site];
    });
    const states = flipFlops.map(({ cell, bit }) => {
      const source = graph.node(KIND.source);
      if (bit === 0) this.firstState[cell] = source;
      return source;
    });
    for (const { net, value } of netlist.ties) nets[net] = graph.constant(value);
    for (const net of netlist.netOrder) this.driveNet(net);

    const outputs = netlist.outputs.map(({ net, inverted }, index) => {
      sites[numbering.firstOutput + index] = graph.buffer(this.netValue(net) ^ (inverted ? 1 : 0));
      return graph.node(KIND.sink, [sites[numbering.firstOutput + index]]);
    });
    const { idleLevel } = findClocks(netlist);
    const captures = flipFlops.map((flipFlop, index) =>
      graph.node(KIND.sink, [this.nextState(flipFlop, idleLevel[index])]),
    );
    // A pin that no expression reads is a site all the same.
    for (let site = 0; site < sites.length; site++)
      if (sites[site] === UNSET) this.pinValue(numbering.pin[site]);

    return {
      graph: graph.finish(),
      sources: new Int32Array(inputs.concat(states)),
      sinks: new Int32Array(outputs.concat(captures)),
      sites,
      // A net that nothing drives or reads needs no node; it borrows the first.
      nets: nets.map((value) => Math.max(value, 0)),
      levels: this.netLevel.reduce((deepest, level) => Math.max(deepest, level), 0),
    };
  }

  private driveNet(net: number): void {
    const { netlist, drivers, graph } = this;
    if (drivers.start[net] === drivers.start[net + 1]) return;
    this.level = -1;
    const ones: number[] = [];
    const zeros: number[] = [];
    let value = UNSET;
    for (let at = drivers.start[net]; at < drivers.start[net + 1]; at++) {
      const pin = drivers.items[at];
      this.cell = netlist.pinCell[pin];
      const { logic, enable } = typeOf(netlist, this.cell).outputs[outputIndex(netlist, pin)];
      value = graph.logic(logic, this.leaf);
      if (!enable) continue;
      const enabled = graph.logic(enable, this.leaf);
      ones.push(graph.and([enabled, value]));
      zeros.push(graph.and([enabled, value ^ 1]));
    }
    if (ones.length > 0) value = this.resolve(graph.or(ones), graph.or(zeros), this.nets[net]);
    // A fault on a three-state output holds the whole net.
    this.nets[net] = graph.buffer(value);
    for (let at = drivers.start[net]; at < drivers.start[net + 1]; at++) {
      this.sites[this.numbering.ofPin[drivers.items[at]]] = this.nets[net];
    }
    this.netLevel[net] = this.level + 1;
  }

  /** A three-state net: X when driven both ways; when not driven at all, its input port's value or X. */
  private resolve(one: number, zero: number, port: number): number {
    const { graph } = this;
    const floating = port === UNSET ? graph.node(KIND.unknown) : port;
    const contended = graph.and([one, graph.node(KIND.unknown)]);
    return graph.or([graph.and([zero ^ 1, graph.or([one, floating])]), contended]);
  }

  /** Clocks are logic: a flip-flop loads when its clock has left the idle level, a latch whenever it is open. */
  private nextState({ cell, bit, storage }: FlipFlop, idleLevel: Trit): number {
    const { graph } = this;
    this.cell = cell;
    const build = (logic: Logic): number => graph.logic(logic, this.leaf);
    let next = build(storage.next);
    // A latch that is open while the clocks are idle ends every cycle open.
    if (storage.clock && !(storage.kind === 'latch' && idleLevel === 1)) {
      next = graph.mux(
        build(storage.clock) ^ (idleLevel === 1 ? 1 : 0),
        next,
        this.firstState[cell] + 2 * bit,
      );
    }
    const clear = storage.clear && build(storage.clear);
    const preset = storage.preset && build(storage.preset);
    if (clear === undefined) return preset === undefined ? next : graph.or([next, preset]);
    if (preset === undefined) return graph.and([next, clear ^ 1]);
    const clearWins = graph.and([clear ^ 1, graph.or([next, preset])]);
    if (storage.both === 0) return clearWins;
    return graph.or([clearWins, storage.both === 1 ? preset : graph.and([preset, graph.node(KIND.unknown)])]);
  }

  private readonly leaf = ({ op, index }: Logic & { index: number }): number =>
    op === 'state'
      ? this.firstState[this.cell] + 2 * index
      : this.pinValue(this.netlist.pinStart[this.cell] + index);

  private pinValue(pin: number): number {
    const net = this.netlist.pinNet[pin];
    if (net === OPEN) return this.graph.node(KIND.unknown);
    const site = this.numbering.ofPin[pin];
    if (this.sites[site] === UNSET) this.sites[site] = this.graph.buffer(this.netValue(net));
    this.level = Math.max(this.level, this.netLevel[net]);
    return this.sites[site];
  }

  private netValue(net: number): number {
    if (this.nets[net] === UNSET) this.nets[net] = this.graph.node(KIND.unknown);
    return this.nets[net];
  }
}

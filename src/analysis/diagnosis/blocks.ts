/** A netlist as *blocks*, its SSBDD graphs, joined also through the cells that no graph describes. */
import { groupByKey, IntList, type Lists, listAt } from '../../common/arrays.ts';
import { siteName, sitesOf } from '../../faults/sites.ts';
import { type Ssbdd, synthesiseSsbdd } from '../../faults/ssbdd/graphs.ts';
import { type Logic, leavesOf } from '../../netlist/logic.ts';
import { driversOf, flipFlopsOf, type Netlist, outputIndex, typeOf } from '../../netlist/netlist.ts';

export class Blocks {
  readonly ssbdd: Ssbdd;
  readonly count: number;
  /** For each observation point, the blocks that it shows: an output's own, or those of a flip-flop's pins. */
  readonly atPoint: number[][];
  /** For each block, those that it reads, and those that read it. */
  readonly inputs: Lists;
  readonly readers: Lists;
  /** Every block, each after those that it reads. */
  readonly order: Int32Array;
  private readonly netlist: Netlist;
  private readonly drivers: Lists;
  private readonly blockAtSite = new Map<number, number>();

  constructor(netlist: Netlist) {
    this.netlist = netlist;
    this.drivers = driversOf(netlist);
    this.ssbdd = synthesiseSsbdd(netlist);
    const { graphStart, firstObserved, sourceCount, variableSite, nodeVariable } = this.ssbdd;
    this.count = graphStart.length - 1;
    for (let block = firstObserved; block < this.count; block++)
      this.blockAtSite.set(variableSite[sourceCount + block], block);
    const { firstOutput } = sitesOf(netlist);
    this.atPoint = [
      ...netlist.outputs.map((_, output) => [this.blockAtSite.get(firstOutput + output) as number]),
      ...flipFlopsOf(netlist).map(({ cell, storage: { next, clock, clear, preset } }) =>
        this.atPins(cell, [next, clock, clear, preset]),
      ),
    ];

    const [from, to] = [new IntList(), new IntList()];
    for (let block = 0; block < this.count; block++) {
      for (let node = graphStart[block]; node < graphStart[block + 1]; node++) {
        for (const input of this.behind(nodeVariable[node])) {
          from.add(input);
          to.add(block);
        }
      }
    }
    this.inputs = gather(to.view(), from.view(), this.count);
    this.readers = gather(from.view(), to.view(), this.count);
    this.order = this.sorted();
  }

  /** The blocks that decide a variable: its own; or, for the output of a three-state or a storing cell, those of the pins that it reads. */
  behind(variable: number): number[] {
    const { netlist } = this;
    const { sourceCount, variableNet } = this.ssbdd;
    if (variable >= sourceCount) return [variable - sourceCount];
    if (variableNet[variable] < 0) return [];
    return [...listAt(this.drivers, variableNet[variable])].flatMap((pin) => {
      const cell = netlist.pinCell[pin];
      const { logic, enable } = typeOf(netlist, cell).outputs[outputIndex(netlist, pin)];
      return this.atPins(cell, [logic, enable]);
    });
  }

  /** The site that drives a block's stem or at which it is observed; for a line within a cell, that cell's output. */
  name(block: number): string {
    const { sourceCount, variableSite, nodeSite, graphStart } = this.ssbdd;
    const site = variableSite[sourceCount + block];
    return siteName(this.netlist, site >= 0 ? site : nodeSite[graphStart[block]]);
  }

  private atPins(cell: number, expressions: (Logic | undefined)[]): number[] {
    const { ofPin } = sitesOf(this.netlist);
    const pins = new Set(expressions.flatMap((logic) => (logic ? leavesOf(logic) : [])));
    return [...pins].flatMap((pin) => this.blockAtSite.get(ofPin[this.netlist.pinStart[cell] + pin]) ?? []);
  }

  private sorted(): Int32Array {
    const { start } = this.inputs;
    const waiting = new Int32Array(this.count).map((_, block) => start[block + 1] - start[block]);
    const order = new IntList(this.count);
    for (let block = 0; block < this.count; block++) if (waiting[block] === 0) order.add(block);
    for (let at = 0; at < order.length; at++) {
      for (const reader of listAt(this.readers, order.at(at))) if (--waiting[reader] === 0) order.add(reader);
    }
    return order.view();
  }
}

/** For each key, its values. */
function gather(keys: Int32Array, values: Int32Array, keyCount: number): Lists {
  const { start, items } = groupByKey(keys, keyCount);
  return { start, items: items.map((position) => values[position]) };
}

const known = new WeakMap<Netlist, Blocks>();

/** A netlist's blocks, worked out once. */
export function blocksOf(netlist: Netlist): Blocks {
  const blocks = known.get(netlist) ?? new Blocks(netlist);
  known.set(netlist, blocks);
  return blocks;
}

/** Some blocks and all that `next` leads to from them. */
export function closure(blocks: Iterable<number>, next: Lists): Set<number> {
  const reached = new Set(blocks);
  for (const block of reached) {
    for (let at = next.start[block]; at < next.start[block + 1]; at++) reached.add(next.items[at]);
  }
  return reached;
}

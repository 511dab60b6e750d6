/**
 * Whether a net lies in the combinational cone of another. Labels made in linear time settle most pairs at once,
 * and confine the search for the others.
 */
import type { Netlist } from '../../netlist/netlist.ts';
import { dependenciesOf } from '../../netlist/order.ts';

/** The words of a signature: a set of nets, with a bit for each stretch of the walk's order. */
const WORDS = 8;

export class Cones {
  /** The nets that searches have visited. */
  visited = 0;
  private readonly start: Int32Array;
  private readonly reads: number[];
  /** The order in which a depth-first walk from the outputs leaves the nets: each after all of its cone. */
  private readonly rank: Int32Array;
  /** The nets ranked from this up to a net's own rank were reached through it, so they are in its cone. */
  private readonly firstRank: Int32Array;
  private readonly level: Int32Array;
  /** The signatures of each net's cone, and of the nets in whose cones it lies. */
  private readonly behind: Int32Array;
  private readonly ahead: Int32Array;
  private readonly seenBy: Int32Array;
  private searches = 0;

  constructor(netlist: Netlist) {
    const { start, items } = dependenciesOf(netlist);
    const count = netlist.netNames.length;
    this.start = start;
    this.reads = items;
    this.rank = new Int32Array(count);
    this.firstRank = new Int32Array(count).fill(-1);
    this.level = new Int32Array(count);
    this.behind = new Int32Array(WORDS * count);
    this.ahead = new Int32Array(WORDS * count);
    this.seenBy = new Int32Array(count);
    this.walk(netlist.netOrder.toReversed());
    this.label(netlist.netOrder);
  }

  /** Whether a path through logic alone leads from one of two nets to the other. */
  related(a: number, b: number): boolean {
    const { rank, firstRank, start, reads, seenBy } = this;
    const [early, late] = rank[a] < rank[b] ? [a, b] : [b, a];
    const search = ++this.searches;
    const pending = this.mayFeed(early, late) ? [late] : [];
    for (let net = pending.pop(); net !== undefined; net = pending.pop()) {
      this.visited++;
      if (firstRank[net] <= rank[early]) return true;
      for (let at = start[net]; at < start[net + 1]; at++) {
        const read = reads[at];
        if (read === early) return true;
        if (seenBy[read] !== search && this.mayFeed(early, read)) pending.push(read);
        seenBy[read] = search;
      }
    }
    return false;
  }

  /** False proves that there is no path. */
  private mayFeed(from: number, to: number): boolean {
    const { rank, level, behind, ahead } = this;
    if (rank[from] >= rank[to] || level[from] >= level[to]) return false;
    for (let a = WORDS * from, b = WORDS * to; a < WORDS * (from + 1); a++, b++) {
      if (behind[a] & ~behind[b] || ahead[b] & ~ahead[a]) return false;
    }
    return true;
  }

  private walk(roots: Int32Array): void {
    const { start, reads, rank, firstRank } = this;
    const next = start.slice();
    const path: number[] = [];
    let ranked = 0;
    const enter = (net: number): void => {
      if (firstRank[net] >= 0) return;
      firstRank[net] = ranked;
      path.push(net);
    };
    for (const root of roots) {
      for (enter(root); path.length > 0; ) {
        const net = path[path.length - 1];
        if (next[net] < start[net + 1]) enter(reads[next[net]++]);
        else rank[path.pop() as number] = ranked++;
      }
    }
  }

  private label(order: Int32Array): void {
    const { start, reads, rank, level, behind, ahead } = this;
    for (const net of order) {
      const bit = Math.floor((rank[net] * 32 * WORDS) / order.length);
      behind[WORDS * net + (bit >> 5)] = ahead[WORDS * net + (bit >> 5)] = 1 << bit;
      for (let at = start[net]; at < start[net + 1]; at++) {
        level[net] = Math.max(level[net], level[reads[at]] + 1);
        include(behind, net, reads[at]);
      }
    }
    for (const net of order.toReversed()) {
      for (let at = start[net]; at < start[net + 1]; at++) include(ahead, reads[at], net);
    }
  }
}

function include(signatures: Int32Array, into: number, net: number): void {
  for (let word = 0; word < WORDS; word++) signatures[WORDS * into + word] |= signatures[WORDS * net + word];
}

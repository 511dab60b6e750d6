/** Set cover with demands: few patterns, such that each fault has as many of its detectors as it asks for. */
import { groupByKey, IntList, type Lists } from '../../common/arrays.ts';

export interface CoverProblem {
  patterns: number;
  /** For each fault, the patterns that detect it: at least its demand. */
  detectors: Lists;
  demand: Int32Array;
}

/** The local search ends after this many swaps without a smaller cover, or this many steps for each detection. */
const PATIENCE = { swaps: 2000, steps: 40, leastSteps: 2e6 };

/**
 * The patterns of a small cover, ascending. A greedy cover is improved by a local search that takes one pattern
 * out and swaps others until the cover is whole again; faults that stay short grow heavier, until they are served.
 */
export function smallCover(problem: CoverProblem): Int32Array {
  const cover = new Cover(problem);
  const { short, chosen } = cover;
  while (short.length > 0) cover.flip(cover.bestToAdd(cover.rarestShort()));
  let best = chosen.view().slice();
  const steps = cover.steps + Math.max(PATIENCE.leastSteps, PATIENCE.steps * problem.detectors.items.length);
  for (let swap = 0, added = -1; swap < PATIENCE.swaps; swap++) {
    while (short.length === 0) {
      best = chosen.view().slice();
      swap = 0;
      if (!cover.dropCheapest(-1)) return best.sort();
    }
    if (cover.steps > steps) break;
    cover.dropCheapest(added);
    added = cover.bestToAdd(short.at(swap % short.length));
    cover.flip(added);
    for (let at = 0; at < short.length; at++) cover.addWeight(short.at(at), 1);
  }
  return best.sort();
}

/** A set of small integers that can be listed, in no order. */
class Members extends IntList {
  private readonly place: Int32Array;

  constructor(size: number) {
    super(size);
    this.place = new Int32Array(size).fill(-1);
  }

  has(member: number): boolean {
    return this.place[member] >= 0;
  }

  toggle(member: number): void {
    const place = this.place[member];
    if (place < 0) this.place[member] = this.add(member);
    else {
      const last = this.at(this.length - 1);
      this.view()[place] = last;
      this.length--;
      this.place[last] = place;
      this.place[member] = -1;
    }
  }
}

class Cover {
  readonly chosen: Members;
  /** The faults that lack a detection. */
  readonly short: Members;
  steps = 0;
  private readonly detectors: Lists;
  private readonly faultsOf: Lists;
  /** For each fault, its chosen detectors less its demand. */
  private readonly surplus: Int32Array;
  private readonly weight: Float64Array;
  /** For each pattern, the weight that adding it would serve or, if it is chosen, that dropping it would lose. */
  private readonly score: Float64Array;
  /** When each pattern was last added or dropped. The one left alone longest wins a tie. */
  private readonly flippedAt: Float64Array;
  /** 1 for each pattern that some fault cannot do without. */
  private readonly essential: Uint8Array;
  private readonly byRarity: Int32Array;
  private served = 0;

  constructor({ patterns, detectors, demand }: CoverProblem) {
    const { start, items } = detectors;
    const faultAt = new Int32Array(items.length);
    const spare = demand.map((wanted, fault) => start[fault + 1] - start[fault] - wanted);
    this.essential = new Uint8Array(patterns);
    spare.forEach((count, fault) => {
      faultAt.fill(fault, start[fault], start[fault + 1]);
      for (let at = start[fault]; count === 0 && at < start[fault + 1]; at++) this.essential[items[at]] = 1;
    });
    this.detectors = detectors;
    this.faultsOf = groupByKey(items, patterns);
    this.faultsOf.items.set(this.faultsOf.items.map((at) => faultAt[at]));
    this.byRarity = groupByKey(spare, patterns).items;
    this.chosen = new Members(patterns);
    this.short = new Members(demand.length);
    this.surplus = demand.map((wanted) => -wanted);
    this.weight = new Float64Array(demand.length);
    this.score = new Float64Array(patterns);
    this.flippedAt = new Float64Array(patterns);
    for (let fault = 0; fault < demand.length; fault++) {
      this.short.toggle(fault);
      this.addWeight(fault, 1);
    }
  }

  /** While patterns are only added: the short fault with the fewest detectors to spare. */
  rarestShort(): number {
    while (!this.short.has(this.byRarity[this.served])) this.served++;
    return this.byRarity[this.served];
  }

  /** Only for a fault that is short. */
  addWeight(fault: number, weight: number): void {
    this.weight[fault] += weight;
    this.adjust(fault, weight, weight);
  }

  bestToAdd(fault: number): number {
    const { detectors, score, flippedAt } = this;
    let best = -1;
    for (let at = detectors.start[fault]; at < detectors.start[fault + 1]; at++) {
      const pattern = detectors.items[at];
      if (this.chosen.has(pattern)) continue;
      if (best < 0 || (score[pattern] - score[best] || flippedAt[best] - flippedAt[pattern]) > 0)
        best = pattern;
    }
    return best;
  }

  /** Drops the pattern that is missed least, but not `spared`. Returns false if none can go. */
  dropCheapest(spared: number): boolean {
    const { chosen, score, flippedAt } = this;
    let best = -1;
    for (let at = 0; at < chosen.length; at++) {
      const pattern = chosen.at(at);
      if (this.essential[pattern] || pattern === spared) continue;
      if (best < 0 || (score[pattern] - score[best] || flippedAt[pattern] - flippedAt[best]) < 0)
        best = pattern;
    }
    this.steps += chosen.length;
    if (best >= 0) this.flip(best);
    return best >= 0;
  }

  flip(pattern: number): void {
    const { faultsOf, surplus, weight, chosen } = this;
    const sign = chosen.has(pattern) ? -1 : 1;
    const score = this.score[pattern];
    for (let at = faultsOf.start[pattern]; at < faultsOf.start[pattern + 1]; at++) {
      const fault = faultsOf.items[at];
      const lower = Math.min(surplus[fault], surplus[fault] + sign);
      surplus[fault] += sign;
      if (lower === 0) this.adjust(fault, -sign * weight[fault], 0);
      if (lower !== -1) continue;
      this.adjust(fault, 0, -sign * weight[fault]);
      this.short.toggle(fault);
    }
    // What adding a pattern served is just what dropping it would lose.
    this.score[pattern] = score;
    chosen.toggle(pattern);
    this.steps += faultsOf.start[pattern + 1] - faultsOf.start[pattern];
    this.flippedAt[pattern] = this.steps;
  }

  private adjust(fault: number, ifChosen: number, ifNot: number): void {
    const { start, items } = this.detectors;
    for (let at = start[fault]; at < start[fault + 1]; at++)
      this.score[items[at]] += this.chosen.has(items[at]) ? ifChosen : ifNot;
    this.steps += start[fault + 1] - start[fault];
  }
}

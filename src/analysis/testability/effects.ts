/** Follows the effects of faults, line by line, for as long as any pattern carries them. */
import { groupByKey, IntList, type Lists } from '../../common/arrays.ts';
import { Probe } from '../../engine/probe.ts';
import { type FaultSet, siteOfCode } from '../../faults/fault-set.ts';
import {
  driverOfLine,
  KIND,
  lineFault,
  literal,
  type Model,
  regionCount,
  regionOfLine,
  rootOf,
} from '../../model/model.ts';
import type { Logic } from '../../netlist/logic.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { GoodValues } from './good-values.ts';
import { Spread } from './spread.ts';

export const BLOCK_PATTERNS = 1024;

/** Where some faults begin. A fault has one origin, or one for each of its conditional effects. Arrays are by origin. */
export interface Origins {
  fault: Int32Array;
  site: Int32Array;
  /** The literal that is true where the fault's own site is wrong. */
  wrong: Int32Array;
  /** For those that have one, the condition that counts in place of `wrong`. */
  when: (Logic | undefined)[];
  /** The site from which the inputs of that condition count, or -1 if they are nets. Instances share one condition. */
  base: Int32Array;
  siteNets?: Int32Array;
  transition: boolean;
  /** For each region, its origins. */
  byRegion: Lists;
}

/** Is told of each line on which a fault makes a known value into the opposite one, perhaps many times. */
export interface Watcher {
  /** False saves the work of finding out. */
  wants(origin: number, line: number): boolean;
  shows(origin: number, line: number): void;
  /** Called for each origin, as one region can take long. It throws to stop the work. */
  checkpoint(): void;
}

export function originsOf(model: Model, faults: FaultSet, indexes: Iterable<number>): Origins {
  const [fault, site, wrong, base] = [new IntList(), new IntList(), new IntList(), new IntList()];
  const when: Origins['when'] = [];
  for (const index of indexes) {
    const code = lineFault(model, faults.codes[index], faults.model);
    const own = siteOfCode(faults.codes[index]);
    const conditional = faults.conditional?.[index];
    const isLocal = conditional && 'local' in conditional;
    for (const effect of isLocal
      ? conditional.local
      : (conditional?.effects ?? [{ site: own, when: undefined }])) {
      fault.add(index);
      site.add(isLocal ? own + effect.site : effect.site);
      base.add(isLocal ? own : -1);
      if (faults.conditional) when.push(effect.when);
      wrong.add(literal(driverOfLine(model, code >> 1), code & 1));
    }
  }
  const regions = site.view().map((each) => regionOfLine(model, model.siteLine[each] >> 1));
  return {
    fault: fault.view(),
    site: site.view(),
    wrong: wrong.view(),
    when,
    base: base.view(),
    siteNets: faults.siteNets,
    transition: faults.model === 'transition',
    byRegion: groupByKey(regions, regionCount(model)),
  };
}

/** For each line, 1 if a path leads from it to an observation point. */
export function observableLines({ nodeCount, kind, fanin }: Model): Uint8Array {
  const observable = new Uint8Array(nodeCount + fanin.items.length);
  for (let node = nodeCount - 1; node >= 0; node--) {
    if (kind[node] === KIND.sink) observable[node] = 1;
    for (let edge = fanin.start[node]; observable[node] && edge < fanin.start[node + 1]; edge++) {
      observable[nodeCount + edge] = observable[fanin.items[edge] >> 1] = 1;
    }
  }
  return observable;
}

/** Call `close` when done. */
export class EffectTracer {
  private readonly model: Model;
  private readonly origins: Origins;
  private readonly watcher: Watcher;
  private readonly probe: Probe;
  private readonly spread: Spread;
  /** A vector for each origin of the region in hand whose effect has reached the root. */
  private readonly patterns: Int32Array;
  private good!: GoodValues;

  constructor(model: Model, stimulus: Stimulus, origins: Origins, watcher: Watcher) {
    this.model = model;
    this.origins = origins;
    this.watcher = watcher;
    this.probe = new Probe(model, stimulus, {
      blockPatterns: BLOCK_PATTERNS,
      transition: origins.transition,
    });
    this.spread = new Spread(model, observableLines(model));
    const { start } = origins.byRegion;
    const most = start.reduce((most, end, at) => Math.max(most, at && end - start[at - 1]), 0);
    this.patterns = new Int32Array((most * BLOCK_PATTERNS) / 32);
  }

  /** Turns to the patterns from `block * BLOCK_PATTERNS`. */
  load(block: number): void {
    this.probe.load(block * BLOCK_PATTERNS);
    this.good = new GoodValues(this.probe);
  }

  /** Follows the effects that begin in a region. Its root is flipped once, for all of them. */
  trace(region: number): void {
    const { patterns, spread, watcher, good } = this;
    const { start, items } = this.origins.byRegion;
    if (start[region] === start[region + 1]) return;
    const root = rootOf(this.model, region);
    const arrived: number[] = [];
    for (let at = start[region]; at < start[region + 1]; at++) {
      watcher.checkpoint();
      if (this.climb(items[at], root, arrived.length * good.words)) arrived.push(items[at]);
    }
    if (arrived.length === 0) return;
    const all = new Int32Array(good.words);
    for (let at = 0; at < arrived.length * good.words; at++) all[at % good.words] |= patterns[at];
    spread.flip(good, root, all);
    arrived.forEach((origin, position) => {
      for (let at = spread.nodes.length - 1; at > 0; at--) {
        const node = spread.nodes.at(at);
        if (watcher.wants(origin, node) && spread.shows(node, patterns, position * good.words))
          watcher.shows(origin, node);
      }
    });
  }

  close(): void {
    this.probe.close();
  }

  /** Follows an effect within its region. If it gets to the root, it leaves the patterns that do so at `to`. */
  private climb(origin: number, root: number, to: number): boolean {
    const { nodeCount, fanout, edgeNode, siteLine } = this.model;
    let line = siteLine[this.origins.site[origin]] >> 1;
    for (let alive = this.excite(origin, line, to); alive; ) {
      if (this.watcher.wants(origin, line)) this.watcher.shows(origin, line);
      if (line === root) return true;
      const edge = line < nodeCount ? fanout.items[fanout.start[line]] : line - nodeCount;
      line = edgeNode[edge];
      alive = this.pass(edge, to);
    }
    return false;
  }

  private excite(origin: number, line: number, to: number): number {
    const { good, patterns, origins } = this;
    const wrong = origins.wrong[origin];
    const when = origins.when[origin];
    const base = origins.base[origin];
    const literalOf = (input: number): number =>
      this.model.netLiteral[base < 0 ? input : (origins.siteNets as Int32Array)[base + input]];
    const value = literal(driverOfLine(this.model, line));
    let any = 0;
    for (let word = 0; word < good.words; word++) {
      let excited = when
        ? good.holds(when, literalOf, word) & good.isKnown(value, word)
        : good.isTrue(wrong, word);
      if (origins.transition) excited &= good.wasTrue(wrong ^ 1, word);
      patterns[to + word] = excited & good.counted(word);
      any |= patterns[to + word];
    }
    return any;
  }

  private pass(edge: number, to: number): number {
    const { good, patterns } = this;
    const { kind, fanin, edgeNode } = this.model;
    const gate = edgeNode[edge];
    let any = 0;
    for (let word = 0; word < good.words; word++) {
      for (let side = fanin.start[gate]; patterns[to + word] && side < fanin.start[gate + 1]; side++) {
        if (side === edge) continue;
        const input = fanin.items[side];
        patterns[to + word] &= kind[gate] === KIND.xor ? good.isKnown(input, word) : good.isTrue(input, word);
      }
      any |= patterns[to + word];
    }
    return any;
  }
}

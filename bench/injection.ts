/** A faulty chip on a tester: a plain simulation of the whole circuit with any number of lines forced. It traces nothing. */
import { forEachBit } from '../src/analysis/dictionary/response.ts';
import { Probe } from '../src/engine/probe.ts';
import type { FailLog } from '../src/formats/fail-logs/fail-log.ts';
import type { Design } from '../src/model/design.ts';
import { KIND, lineFault, type Model, nodeOf } from '../src/model/model.ts';
import { observationNames } from '../src/netlist/netlist.ts';
import type { Stimulus } from '../src/patterns/stimulus.ts';

/** The patterns under which a site is known to be 1, and to be 0. */
export type Value = [one: Uint32Array, zero: Uint32Array];

export class Tester {
  private readonly model: Model;
  private readonly stimulus: Stimulus;
  private readonly names: string[];
  private readonly words: number;
  /** For each literal, the patterns under which it is known to be true. */
  private readonly good: Uint32Array[];

  constructor({ netlist, model }: Design, stimulus: Stimulus) {
    this.model = model;
    this.stimulus = stimulus;
    this.names = observationNames(netlist);
    const probe = new Probe(model, stimulus, { blockPatterns: stimulus.source.count });
    probe.load(0);
    this.words = probe.words;
    this.good = Array.from({ length: 2 * model.nodeCount }, (_, literal) => probe.isTrue(literal));
    probe.close();
  }

  /** The value of a site with a stuck-at fault. A stuck clock has no edge, and so is an idle one. */
  stuck(code: number): Value {
    const value = (lineFault(this.model, code) ^ this.model.siteLine[code >> 1]) & 1;
    const [all, none] = [new Uint32Array(this.words).fill(-1), new Uint32Array(this.words)];
    return value ? [all, none] : [none, all];
  }

  /** The fault-free value of a net. */
  net(net: number): Value {
    const literal = this.model.netLiteral[net];
    return [this.good[literal], this.good[literal ^ 1]];
  }

  /** Whether a path leads from one site to another. */
  reaches(from: number, to: number): boolean {
    const { siteLine, nodeCount, edgeNode, fanin, fanout } = this.model;
    const [start, end] = [siteLine[from] >> 1, siteLine[to] >> 1];
    const reached = new Set([start < nodeCount ? start : edgeNode[start - nodeCount]]);
    for (const node of reached) {
      for (let at = fanout.start[node]; at < fanout.start[node + 1]; at++)
        reached.add(edgeNode[fanout.items[at]]);
    }
    return start === end || reached.has(end < nodeCount ? end : nodeOf(fanin.items[end - nodeCount]));
  }

  /** The log of a chip in which each of some sites has the value given. */
  test(forced: [site: number, value: Value][]): FailLog {
    const values = this.simulate(forced);
    const { strobes, ignored = [] } = this.stimulus;
    const failing = new Map<number, string[]>();
    this.model.sinks.forEach((sink, point) => {
      if (values[2 * sink] === this.good[2 * sink] || ignored.includes(point)) return;
      const wrong = values[2 * sink].map((one, word) => {
        const differs =
          (one & this.good[2 * sink + 1][word]) | (values[2 * sink + 1][word] & this.good[2 * sink][word]);
        return differs & (strobes?.ones[point * strobes.stride + word] ?? -1);
      });
      forEachBit(
        wrong,
        (pattern) =>
          failing.get(pattern)?.push(this.names[point]) ?? failing.set(pattern, [this.names[point]]),
      );
    });
    return { failures: [...failing].map(([pattern, outputs]) => ({ pattern, outputs })) };
  }

  /** The faulty values by literal. Those that no forced line reaches are the good arrays themselves. */
  private simulate(forced: [number, Value][]): Uint32Array[] {
    const { siteLine, nodeCount, kind, fanin } = this.model;
    const held = new Map(
      forced.map(([site, [one, zero]]) => [
        siteLine[site] >> 1,
        siteLine[site] & 1 ? [zero, one] : [one, zero],
      ]),
    );
    const values = this.good.slice();
    const read = (edge: number, inverted: number): Uint32Array => {
      const literal = fanin.items[edge] ^ inverted;
      return held.get(nodeCount + edge)?.[literal & 1] ?? values[literal];
    };
    for (let node = 0; node < nodeCount; node++) {
      let changed = false;
      for (let edge = fanin.start[node]; edge < fanin.start[node + 1]; edge++)
        changed ||= read(edge, 0) !== this.good[fanin.items[edge]];
      let value = held.get(node);
      if (!value && changed) {
        value = [read(fanin.start[node], 0), read(fanin.start[node], 1)];
        for (let edge = fanin.start[node] + 1; edge < fanin.start[node + 1]; edge++) {
          value = (kind[node] === KIND.xor ? xor : and)(value as Value, [read(edge, 0), read(edge, 1)]);
        }
      }
      if (value) [values[2 * node], values[2 * node + 1]] = value;
    }
    return values;
  }
}

export const not = ([one, zero]: Value): Value => [zero, one];

export function and(a: Value, b: Value): Value {
  return [a[0].map((one, word) => one & b[0][word]), a[1].map((zero, word) => zero | b[1][word])];
}

export const or = (a: Value, b: Value): Value => not(and(not(a), not(b)));

const xor = (a: Value, b: Value): Value => or(and(a, not(b)), and(not(a), b));

/**
 * Probabilities by the SSBDD path method. A graph's value is 1 with the summed probability of its consistent paths
 * to that terminal. Only a variable that labels several nodes can make a path inconsistent. So those are given each
 * value in turn, and the sum over the paths that are left, however many, factors into one product for each gate.
 *
 * That is exact within a graph, which is a region of the model. Its variables are taken to be independent, and so are
 * the branches by which a stem is seen. A literal and its complement each have a probability, as X takes the rest.
 */
import { listAt } from '../../common/arrays.ts';
import {
  driverOfLine,
  KIND,
  lineOfEdge,
  literal,
  type Model,
  nodeOf,
  regionCount,
  regionOfLine,
  rootOf,
} from '../../model/model.ts';
import { ACCURACY, type Variables, variablesOf } from './variables.ts';

/** What the patterns are like. */
export interface Odds {
  /** For each column, the probability of 1 and then that of 0. */
  columns: Float64Array;
  /** For each observation point, the probability that it is looked at. */
  points: Float64Array;
}

/** P(a or b) for independent events, in a form that keeps tiny probabilities. */
const either = (a: number, b: number): number => a + b * (1 - a);

export class PathProbabilities {
  /** For each literal, the probability that it is true. */
  readonly signal: Float64Array;
  /** For each fault of a line (`2 * line + value`), the probability that a pattern detects it. */
  readonly detection: Float64Array;
  private readonly model: Model;
  private readonly checkpoint: () => void;
  private readonly variables: Variables;
  /** `signal` under the assignment in hand. */
  private readonly given: Float64Array;
  /** For each literal, under that assignment: the probability that its flip is seen, if it is true. */
  private readonly seen: Float64Array;

  /** `effort` is the most assignments for one graph. With 1, all is worked out gate by gate. */
  constructor(model: Model, odds: Odds, effort: number, checkpoint: () => void) {
    const { nodeCount, kind, sources, sinks } = model;
    this.model = model;
    this.checkpoint = checkpoint;
    this.signal = new Float64Array(2 * nodeCount);
    this.detection = new Float64Array(2 * (nodeCount + model.edgeNode.length));
    this.seen = new Float64Array(2 * nodeCount);
    for (const [column, node] of sources.entries())
      this.signal.set(odds.columns.subarray(2 * column, 2 * column + 2), 2 * node);
    for (let node = 0; node < nodeCount; node++)
      if (kind[node] === KIND.zero) this.signal[literal(node, 1)] = 1;
    for (const [point, sink] of sinks.entries()) this.seen.fill(odds.points[point], 2 * sink, 2 * sink + 2);
    this.given = this.signal.slice();
    const values = possibleValues(model, this.signal);
    this.variables = variablesOf(model, effort, (node) => VALUES_IN[values[node]].length);

    for (let region = 0; region < regionCount(model); region++) {
      this.sumSignals(region, values);
    }
    for (let region = regionCount(model) - 1; region >= 0; region--) {
      this.joinBranches(rootOf(model, region));
      this.eachAssignment(region, values, (weight) => this.addDetections(region, weight));
    }
  }

  /** The `ACCURACY` of the signal probability of a line. */
  signalAccuracy(line: number): number {
    const { fanin, regionOf } = this.model;
    const node = driverOfLine(this.model, line);
    return fanin.start[node] === fanin.start[node + 1]
      ? ACCURACY.exact
      : this.variables.accuracy[regionOf[node]];
  }

  /** The same for its detection probabilities, which are exact at best in the graph of an observation point. */
  detectionAccuracy(line: number): number {
    const region = regionOfLine(this.model, line);
    const isObserved = this.model.kind[rootOf(this.model, region)] === KIND.sink;
    return Math.max(this.variables.accuracy[region], isObserved ? ACCURACY.exact : ACCURACY.approximate);
  }

  private sumSignals(region: number, values: Uint8Array): void {
    const { signal, given } = this;
    const [from, end] = [2 * this.model.regionStart[region], 2 * this.model.regionStart[region + 1]];
    signal.fill(0, from, end);
    this.eachAssignment(region, values, (weight) => {
      for (let at = from; at < end; at++) signal[at] += weight * given[at];
    });
    for (let at = from; at < end; at++) given[at] = signal[at] = Math.min(1, signal[at]);
  }

  /** Calls `visit` with the probability of each assignment, once `given` holds the region's values under it. */
  private eachAssignment(region: number, values: Uint8Array, visit: (weight: number) => void): void {
    const { signal, given } = this;
    const fixed = listAt(this.variables.fixed, region);
    const assign = (at: number, weight: number): void => {
      if (at === fixed.length) {
        this.checkpoint();
        this.evaluate(region);
        visit(weight);
        return;
      }
      const one = literal(fixed[at]);
      const chances = [signal[one + 1], signal[one], Math.max(0, 1 - signal[one] - signal[one + 1])];
      for (const value of VALUES_IN[values[fixed[at]]]) {
        given[one] = Number(value === 1);
        given[one + 1] = Number(value === 0);
        if (chances[value] > 0) assign(at + 1, weight * chances[value]);
      }
      given[one] = signal[one];
      given[one + 1] = signal[one + 1];
    };
    assign(0, 1);
  }

  private inputAt(edge: number): number {
    const variable = this.variables.ofEdge[edge];
    return variable < 0 ? this.model.fanin.items[edge] : variable;
  }

  private evaluate(region: number): void {
    const { given } = this;
    const { kind, fanin, regionStart } = this.model;
    for (let node = regionStart[region]; node < regionStart[region + 1]; node++) {
      const isXor = kind[node] === KIND.xor;
      let one = isXor ? 0 : 1;
      let zero = 1 - one;
      for (let edge = fanin.start[node]; edge < fanin.start[node + 1]; edge++) {
        const isTrue = given[this.inputAt(edge)];
        const isFalse = given[this.inputAt(edge) ^ 1];
        const next = isXor ? one * isFalse + zero * isTrue : one * isTrue;
        zero = isXor ? one * isTrue + zero * isFalse : either(zero, isFalse);
        given[2 * node] = one = next;
        given[2 * node + 1] = zero;
      }
    }
  }

  /** A stem is seen if any of its branches is. */
  private joinBranches(root: number): void {
    const { fanout, nodeCount } = this.model;
    for (let own = 2 * root; own < 2 * root + 2; own++) {
      for (let at = fanout.start[root]; this.signal[own] > 0 && at < fanout.start[root + 1]; at++) {
        const detection = this.detection[2 * (nodeCount + fanout.items[at]) + (own & 1)];
        this.seen[own] = either(this.seen[own], Math.min(1, detection / this.signal[own]));
      }
    }
  }

  /** A line stuck at 0 is detected if it is 1 and its flip is seen. */
  private addDetections(region: number, weight: number): void {
    const { model, given, seen, detection } = this;
    const { kind, fanin, regionStart, nodeCount } = model;
    for (let node = rootOf(model, region); node >= regionStart[region]; node--) {
      for (let own = 2 * node; own < 2 * node + 2; own++) detection[own] += weight * given[own] * seen[own];
      for (let edge = fanin.start[node]; edge < fanin.start[node + 1]; edge++) {
        let passes = 1;
        let inverts = 0;
        for (let side = fanin.start[node]; side < fanin.start[node + 1]; side++) {
          if (side === edge) continue;
          const input = this.inputAt(side);
          passes *= given[kind[node] === KIND.xor ? input ^ 1 : input];
          if (kind[node] === KIND.xor) inverts = given[input];
        }
        const line = lineOfEdge(model, edge);
        for (let isFalse = 0; isFalse < 2; isFalse++) {
          const chance = passes * seen[2 * node + isFalse] + inverts * seen[2 * node + (isFalse ^ 1)];
          const own = fanin.items[edge] ^ isFalse;
          if (line < nodeCount) seen[own] = chance;
          else detection[2 * line + (own & 1)] += weight * given[this.inputAt(edge) ^ isFalse] * chance;
        }
      }
    }
  }
}

/** The values in a set of them, which has bit `v` for value `v`. */
const VALUES_IN = Array.from({ length: 8 }, (_, set) => [0, 1, 2].filter((value) => set & (1 << value)));

/** For each node, the set of the values that it may have, as far as one gate at a time can tell. */
function possibleValues({ nodeCount, kind, fanin }: Model, signal: Float64Array): Uint8Array {
  const values = new Uint8Array(nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    const [one, zero] = [signal[2 * node], signal[2 * node + 1]];
    if (kind[node] < KIND.and)
      values[node] = Number(zero > 0) | (Number(one > 0) << 1) | (Number(one + zero < 1 - 1e-12) << 2);
    for (let edge = fanin.start[node]; edge < fanin.start[node + 1]; edge++)
      values[node] |= 3 | (values[nodeOf(fanin.items[edge])] & 4);
  }
  return values;
}

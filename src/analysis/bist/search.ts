/**
 * The search for failing patterns. A method finds one failing point, and starts afresh behind it with the suspects
 * that fail there too. The opening run of the whole test is not counted, and no session aliases.
 */
import { listAt } from '../../common/arrays.ts';
import type { Outcome } from '../../engine/outcome.ts';
import { nextBit, type PointOptions, type PointTable, pointTableOf } from './points.ts';
import { type Hunt, type Ladder, METHOD_NAMES, METHODS, type Method } from './search-methods.ts';

/** A search ends with the test, or sooner by either of these. */
export interface Stop {
  /** So many failing points are found. */
  failures?: number;
  /** A failing point leaves at most so many suspects. */
  resolution?: number;
}

export interface Spread {
  least: number;
  mean: number;
  most: number;
}

/** What a method takes, over all faults that fail at some point. */
interface SearchCost {
  method: Method;
  sessions: Spread;
  clocks: Spread;
  suspects: Spread;
}

export interface Comparison {
  points: number;
  /** Those that fail at some point. */
  faults: number;
  methods: SearchCost[];
}

/** Some patterns, applied from fault-free register states. */
export interface Session {
  first: number;
  last: number;
  clocks: number;
  failed: boolean;
}

export interface Search {
  sessions: Session[];
  /** The patterns of the points that were found to fail. */
  failing: number[];
  suspects: number[];
  /** Whether a suspect fails at just the points at which the chip does. */
  exact: boolean;
}

/** Classes that have behaved alike at the points before `start`. */
interface Suspects {
  classes: number[];
  start: number;
  failures: number;
}

/** A hunt on a chip whose next failing point is `target`. */
class Trial implements Hunt {
  bound = -1;
  sessions = 0;
  clocks = 0;
  start: number;
  readonly count: number;
  private readonly table: PointTable;
  private readonly target: number;
  private readonly log?: Session[];

  constructor(table: PointTable, start: number, target: number, log?: Session[]) {
    this.table = table;
    this.start = start;
    this.count = table.patterns.length;
    this.target = target;
    this.log = log;
  }

  run(end: number): boolean {
    const { table, start } = this;
    const failed = this.target <= end;
    const clocks = table.clocks(start, end);
    this.sessions++;
    this.clocks += clocks;
    this.log?.push({ first: table.firstPattern(start), last: table.patterns[end], clocks, failed });
    if (failed) this.bound = end;
    else this.start = end + 1;
    return failed;
  }
}

const everyClass = (table: PointTable): Suspects => ({
  classes: Array.from({ length: table.classCount }, (_, index) => index),
  start: 0,
  failures: 0,
});

/** The suspects by their next failing point. Those with none are under the number of points. */
function split(
  table: PointTable,
  { classes, start }: Suspects,
): { parts: Map<number, number[]>; ladder: Ladder } {
  const count = table.patterns.length;
  const parts = new Map<number, number[]>();
  for (const index of classes) {
    const next = nextBit(table.row(index), start, count);
    if (!parts.get(next)?.push(index)) parts.set(next, [index]);
  }
  const points = [...parts.keys()].filter((point) => point < count).sort((a, b) => a - b);
  let sum = 0;
  const covered = points.map((point) => {
    sum += table.faultsIn(parts.get(point) as number[]);
    return sum;
  });
  return { parts, ladder: { points, covered } };
}

function hasEnded(table: PointTable, { classes, start, failures }: Suspects, stop: Stop): boolean {
  if (start >= table.patterns.length || failures === stop.failures) return true;
  return failures > 0 && stop.resolution !== undefined && table.faultsIn(classes) <= stop.resolution;
}

/** Only bisection by coverage looks at the suspects, and so knows when no session can split them. */
const rests = (method: Method, { classes, failures }: Suspects): boolean =>
  method === 'coverage' && failures > 0 && classes.length <= 1;

/** The search on one chip, which fails at the points of `chip`. */
export function searchChip(table: PointTable, chip: Uint32Array, method: Method, stop: Stop = {}): Search {
  const count = table.patterns.length;
  const sessions: Session[] = [];
  const failing: number[] = [];
  let suspects = everyClass(table);
  while (!hasEnded(table, suspects, stop) && !rests(method, suspects)) {
    const { parts, ladder } = split(table, suspects);
    const trial = new Trial(table, suspects.start, nextBit(chip, suspects.start, count), sessions);
    METHODS[method](trial, ladder);
    const found = trial.bound < 0 ? count : trial.bound;
    if (found < count) failing.push(table.patterns[found]);
    suspects = { classes: parts.get(found) ?? [], start: found + 1, failures: failing.length };
  }
  const faults = suspects.classes.flatMap((index) => [...listAt(table.classes, index)]);
  const exact = suspects.classes.some((index) => table.row(index).every((word, at) => word === chip[at]));
  return { sessions, failing, suspects: faults.sort((a, b) => a - b), exact };
}

/** Runs every method on every fault of a simulation that kept its table. */
export function compareMethods(
  outcome: Pick<Outcome, 'firstPattern' | 'table'>,
  options: PointOptions & Stop,
  checkpoint = (): void => {},
): Comparison {
  const table = pointTableOf(outcome, options, checkpoint);
  return {
    points: table.patterns.length,
    faults: table.classes.items.length,
    methods: searchCosts(table, options, checkpoint),
  };
}

/** Faults share a search for as long as they behave alike. */
function searchCosts(table: PointTable, stop: Stop, checkpoint: () => void): SearchCost[] {
  const none = (): Spread => ({ least: Number.POSITIVE_INFINITY, mean: 0, most: 0 });
  const costs = METHOD_NAMES.map((method) => ({
    method,
    sessions: none(),
    clocks: none(),
    suspects: none(),
  }));
  /** `spent` has the sessions and the clocks of each method. */
  const open = [{ ...everyClass(table), spent: costs.flatMap(() => [0, 0]) }];
  for (let suspects = open.pop(); suspects?.classes.length; suspects = open.pop()) {
    checkpoint();
    if (hasEnded(table, suspects, stop)) {
      const faults = table.faultsIn(suspects.classes);
      for (const [at, cost] of costs.entries()) {
        count(cost.sessions, suspects.spent[2 * at], faults);
        count(cost.clocks, suspects.spent[2 * at + 1], faults);
        count(cost.suspects, faults, faults);
      }
      continue;
    }
    const { parts, ladder } = split(table, suspects);
    for (const [target, classes] of parts) {
      const spent = suspects.spent.slice();
      for (let at = 0; at < costs.length; at++) {
        if (rests(costs[at].method, suspects)) continue;
        const trial = new Trial(table, suspects.start, target);
        METHODS[costs[at].method](trial, ladder);
        spent[2 * at] += trial.sessions;
        spent[2 * at + 1] += trial.clocks;
      }
      open.push({ classes, start: target + 1, failures: suspects.failures + 1, spent });
    }
  }
  for (const spread of costs.flatMap(({ sessions, clocks, suspects }) => [sessions, clocks, suspects])) {
    spread.mean /= table.classes.items.length || 1;
    spread.least = Math.min(spread.least, spread.most);
  }
  return costs;
}

function count(spread: Spread, value: number, faults: number): void {
  spread.least = Math.min(spread.least, value);
  spread.mean += value * faults;
  spread.most = Math.max(spread.most, value);
}

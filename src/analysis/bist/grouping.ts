/** Which outputs go to which analyser, so that the analysers that fail say much about the fault. */
import type { Crew, Seat } from '../../engine/threads/crew.ts';
import { defineTask } from '../../engine/threads/task.ts';
import { type BitMatrix, createMatrix } from '../../patterns/bit-matrix.ts';
import { forEachBit, forEachWord } from '../dictionary/response.ts';
import type { Simulation } from '../dictionary/simulated.ts';
import { runSweep, type Sweep, sweepOf } from './sweep.ts';

/** A column for each observation point, with a bit for each fault that shows there. */
type Visibility = BitMatrix;

const markVisible = defineTask(
  import.meta.url,
  'markVisible',
  ({ sweep, visible: { ones, stride } }: { sweep: Sweep; visible: Visibility }, seat: Seat) =>
    runSweep(sweep, seat, () => (response, detections) => {
      forEachWord(response, (point, word, bits) => {
        for (const { fault, row } of detections) {
          const at = point * stride + (fault >> 5);
          if (row[word] & bits && !(ones[at] & (1 << fault))) Atomics.or(ones, at, 1 << fault);
        }
      });
    }),
);

export function visibilityOf(simulation: Simulation, crew: Crew): Visibility {
  const visible = createMatrix(simulation.design.model.sinks.length, simulation.faults.codes.length);
  const sweep = sweepOf(simulation, crew.threads);
  crew.together(markVisible, { sweep, visible }, sweep.spans.length);
  return visible;
}

function forEachFault({ ones, stride }: Visibility, point: number, visit: (fault: number) => void): void {
  forEachBit(ones.subarray(point * stride, (point + 1) * stride), visit);
}

/** For each fault, the number of points at which it shows. */
function reachOf(visible: Visibility, points: number[]): Int32Array {
  const reach = new Int32Array(visible.count);
  for (const point of points) forEachFault(visible, point, (fault) => reach[fault]++);
  return reach;
}

/** The points with the number of their faults that count, most first. */
function byWeight(visible: Visibility, points: number[], counts: (fault: number) => boolean) {
  const weighed = points.map((point) => {
    let weight = 0;
    forEachFault(visible, point, (fault) => {
      if (counts(fault)) weight++;
    });
    return { point, weight };
  });
  return weighed.sort((a, b) => b.weight - a.weight);
}

/** The position of the least cost; among equals, of the fewest inputs. */
function cheapest(costs: number[], groups: number[][] = []): number {
  return costs.reduce(
    (best, cost, at) =>
      cost < costs[best] || (cost === costs[best] && groups[at]?.length < groups[best]?.length) ? at : best,
    0,
  );
}

/** Balances the faults that show at one point alone. */
function byUniqueFaults(visible: Visibility, points: number[], analysers: number): number[][] {
  const reach = reachOf(visible, points);
  const groups = Array.from({ length: analysers }, (): number[] => []);
  const loads = groups.map(() => 0);
  for (const { point, weight } of byWeight(visible, points, (fault) => reach[fault] === 1)) {
    const lightest = cheapest(loads, groups);
    groups[lightest].push(point);
    loads[lightest] += weight;
  }
  return groups;
}

/** Faults in classes, each with a code that has a bit for every analyser that sees them. */
class Subsets {
  private readonly visible: Visibility;
  private readonly codeOf: Int32Array;
  private readonly sizes = new Map<number, number>();

  constructor(visible: Visibility) {
    this.visible = visible;
    this.codeOf = new Int32Array(visible.count);
  }

  /** How many of a point's faults each class has. */
  shares(point: number): Map<number, number> {
    const shares = new Map<number, number>();
    forEachFault(this.visible, point, (fault) => add(shares, this.codeOf[fault], 1));
    return shares;
  }

  /** How much sum((size - ideal)^2) grows if an analyser sees those faults too. Class 0 does not count. */
  cost(shares: Map<number, number>, analyser: number, ideal: number): number {
    const growth = (code: number, change: number): number =>
      code === 0 ? 0 : change * (2 * ((this.sizes.get(code) ?? 0) - ideal) + change);
    let cost = 0;
    for (const [code, share] of shares)
      if (!(code & (1 << analyser))) cost += growth(code, -share) + growth(code | (1 << analyser), share);
    return cost;
  }

  connect(point: number, analyser: number): void {
    forEachFault(this.visible, point, (fault) => {
      add(this.sizes, this.codeOf[fault], -1);
      this.codeOf[fault] |= 1 << analyser;
      add(this.sizes, this.codeOf[fault], 1);
    });
  }
}

function add(counts: Map<number, number>, key: number, amount: number): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}

/** Keeps the 2^m - 1 classes of m analysers as even as it can. */
function byEqualSubsets(visible: Visibility, points: number[], analysers: number, crew: Crew): number[][] {
  const faults = reachOf(visible, points).filter(Boolean).length;
  const free = byWeight(visible, points, () => true).map(({ point }) => point);
  const subsets = new Subsets(visible);
  const groups: number[][] = [];
  const ideal = (used: number): number => faults / (2 ** used - 1);
  for (let analyser = 0; analyser < analysers; analyser++) {
    crew.checkpoint();
    const costs = free.map((point) => subsets.cost(subsets.shares(point), analyser, ideal(analyser + 1)));
    groups.push(free.splice(cheapest(costs), 1));
    subsets.connect(groups[analyser][0], analyser);
  }
  for (const point of free) {
    crew.checkpoint();
    const shares = subsets.shares(point);
    const costs = groups.map((_, analyser) => subsets.cost(shares, analyser, ideal(analysers)));
    const best = cheapest(costs, groups);
    groups[best].push(point);
    subsets.connect(point, best);
  }
  return groups;
}

const ASSIGNMENTS = { 'unique-faults': byUniqueFaults, 'equal-subsets': byEqualSubsets };

export type Assignment = keyof typeof ASSIGNMENTS;

/** Shares `points` among no more analysers than there are points. Each group ascends. */
export function groupOutputs(
  visible: Visibility,
  points: number[],
  { analysers, assignment }: { analysers: number; assignment: Assignment },
  crew: Crew,
): number[][] {
  return ASSIGNMENTS[assignment](visible, points, analysers, crew).map((group) =>
    group.sort((a, b) => a - b),
  );
}

/** Ways to find the next failing diagnostic point, by sessions that each run a range of points and pass or fail. */

/** One search for the next failure. All points before `start` are settled. */
export interface Hunt {
  start: number;
  /** The number of points. */
  count: number;
  /** The end of the shortest session from `start` that is known to fail; -1 if there is none. */
  bound: number;
  /** Runs from `start` to `end`, and says whether that fails. It moves `start` or `bound`. */
  run(end: number): boolean;
}

/** The points at which some suspect fails next, and the suspects that have failed by each. */
export interface Ladder {
  points: number[];
  covered: number[];
}

function bisect(hunt: Hunt): void {
  while (hunt.start < hunt.bound) hunt.run(hunt.start + ((hunt.bound - hunt.start + 1) >> 1) - 1);
}

/** Runs up to `size` points; true if they fail. */
const runNext = (hunt: Hunt, size: number): boolean => hunt.run(Math.min(hunt.count, hunt.start + size) - 1);

/** Each leaves the failing point in `bound`. */
export const METHODS = {
  binary(hunt: Hunt): void {
    while (hunt.start < hunt.count && hunt.bound < 0) runNext(hunt, (hunt.count - hunt.start + 1) >> 1);
    bisect(hunt);
  },

  doubling(hunt: Hunt): void {
    for (let size = 1; hunt.start < hunt.count && hunt.bound < 0; size *= 2) runNext(hunt, size);
    bisect(hunt);
  },

  jumping(hunt: Hunt): void {
    for (let size = 1; hunt.start < hunt.count && hunt.bound < 0; size *= 4) {
      if (runNext(hunt, 3 * size) && hunt.start + size <= hunt.bound) runNext(hunt, size);
    }
    bisect(hunt);
  },

  /** A session covers half of the suspects that are left, or after a fail half of what the last one was to. */
  coverage(hunt: Hunt, { points, covered }: Ladder): void {
    let low = 0;
    let high = points.length - 1;
    let step = covered[high] / 2;
    for (let last = high; low <= last; last = hunt.bound < 0 ? high : high - 1) {
      const rung = nearest(covered, low, last, (low > 0 ? covered[low - 1] : 0) + step);
      if (hunt.run(points[rung])) {
        high = rung;
        step /= 2;
      } else {
        low = rung + 1;
        step = (covered[high] - covered[rung]) / 2;
      }
    }
  },
};

export type Method = keyof typeof METHODS;
export const METHOD_NAMES = Object.keys(METHODS) as Method[];

/** The position from `low` to `high` whose value is nearest to `goal`; of two, the later. Values ascend. */
function nearest(values: number[], low: number, high: number, goal: number): number {
  let found = low;
  for (let end = high; found < end; ) {
    const middle = (found + end) >> 1;
    if (values[middle] + values[middle + 1] <= 2 * goal) found = middle + 1;
    else end = middle;
  }
  return found;
}

/** Coverage figures from statuses and first patterns. */
import { equivalenceClasses } from '../../faults/collapse.ts';
import type { FaultSet } from '../../faults/fault-set.ts';
import { countsAsDetected, STATUS, STATUSES, type Status } from '../../faults/status.ts';
import type { Netlist } from '../../netlist/netlist.ts';

export interface Coverage {
  total: number;
  /** Implied faults included. */
  detected: number;
  /** 100 × detected / total. */
  coverage: number;
}

/** The count of each status, and the coverage of the faults that a test could detect. */
export interface Totals extends Coverage, Record<Status, number> {
  /** 100 × detected / (total − untestable − redundant). */
  testCoverage: number;
}

export interface CurvePoint {
  /** The length of a prefix of the patterns. */
  patterns: number;
  detected: number;
  coverage: number;
}

/** A curve has a point for every pattern that detects a new fault, unless those are more than this. */
const CURVE_POINTS = 256;

/** An empty list counts as not covered. */
export function percent(part: number, whole: number): number {
  return whole === 0 ? 0 : (100 * part) / whole;
}

export function totalsOf(status: Uint8Array): Totals {
  const counts = new Int32Array(STATUSES.length);
  for (let fault = 0; fault < status.length; fault++) counts[status[fault]]++;
  const total = status.length;
  const { detected: captured, ...others } = Object.fromEntries(
    STATUSES.map((name, index) => [name, counts[index]]),
  ) as Record<Status, number>;
  const detected = captured + others.implied;
  const testCoverage = percent(detected, total - others.untestable - others.redundant);
  return { total, detected, coverage: percent(detected, total), testCoverage, ...others };
}

/**
 * A status for each equivalence class that a set touches: that of a detected member if there is one, else that of
 * its first. A fault with a condition is a class of its own.
 */
export function classStatuses(netlist: Netlist, faults: FaultSet, status: Uint8Array): Uint8Array {
  const classOf = equivalenceClasses(netlist, faults.model);
  const position = new Int32Array(classOf.length).fill(-1);
  const statuses = new Uint8Array(status.length);
  let classes = 0;
  for (let fault = 0; fault < status.length; fault++) {
    const code = classOf[faults.codes[fault]];
    if (faults.conditional?.[fault]) statuses[classes++] = status[fault];
    else if (position[code] < 0) {
      position[code] = classes;
      statuses[classes++] = status[fault];
    } else if (countsAsDetected(status[fault]) && statuses[position[code]] !== STATUS.detected) {
      statuses[position[code]] = status[fault];
    }
  }
  return statuses.subarray(0, classes);
}

/** Coverage after each prefix. Faults that count as detected with no pattern of this job are there from the start. */
export function curveOf(status: Uint8Array, firstPattern: Int32Array, patterns: number): CurvePoint[] {
  const gains = new Map<number, number>([[patterns, 0]]);
  let detected = 0;
  for (let fault = 0; fault < status.length; fault++) {
    const prefix = firstPattern[fault] + 1;
    if (prefix > 0) gains.set(prefix, (gains.get(prefix) ?? 0) + 1);
    else if (countsAsDetected(status[fault])) detected++;
  }
  const points = [...gains]
    .sort(([a], [b]) => a - b)
    .map(([prefix, gain]) => {
      detected += gain;
      return { patterns: prefix, detected, coverage: percent(detected, status.length) };
    });
  if (points.length <= CURVE_POINTS) return points;
  return Array.from(
    { length: CURVE_POINTS },
    (_, k) => points[Math.round((k * (points.length - 1)) / (CURVE_POINTS - 1))],
  );
}

/** For each n up to `limit`, the faults that at least n patterns detect. */
export function nDetectCoverage(
  detections: ArrayLike<number>,
  limit: number,
): (Omit<Coverage, 'total'> & { n: number })[] {
  const atLeast = new Int32Array(limit + 1);
  for (let fault = 0; fault < detections.length; fault++) atLeast[Math.min(detections[fault], limit)]++;
  for (let n = limit - 1; n > 0; n--) atLeast[n] += atLeast[n + 1];
  return Array.from(atLeast.subarray(1), (detected, index) => ({
    n: index + 1,
    detected,
    coverage: percent(detected, detections.length),
  }));
}

/** Coverage weighted by the faults' probabilities, over those that have one. */
export function weightedCoverage({ conditional = [] }: FaultSet, status: Uint8Array): number | undefined {
  let whole = 0;
  let part = 0;
  conditional.forEach((fault, index) => {
    whole += fault?.weight ?? 0;
    if (countsAsDetected(status[index])) part += fault?.weight ?? 0;
  });
  return whole > 0 ? percent(part, whole) : undefined;
}

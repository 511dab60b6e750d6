/** What changed from one grading to another. Faults are matched by name, so the netlists may differ. */
import { countsAsDetected, STATUS, type Status } from '../faults/status.ts';
import { type Coverage, percent } from './grading/coverage.ts';

/** `lost`: detected in the baseline, and now not. `found`: the reverse. The other two are in one list only. */
export const CHANGES = ['lost', 'found', 'added', 'removed'] as const;

export interface GradedFault {
  site: string;
  type: string;
  status: Status;
}

export interface FaultChange {
  site: string;
  type: string;
  change: (typeof CHANGES)[number];
  /** Its status in the baseline; null if it is not there. */
  before: Status | null;
  after: Status | null;
}

export interface ComparisonSummary extends Record<FaultChange['change'], number> {
  before: Coverage;
  after: Coverage;
}

export interface Comparison {
  summary: ComparisonSummary;
  /** In the order of `CHANGES`, and then of the lists. */
  changes: FaultChange[];
}

/** A list whose faults are named when asked for. An array is one. */
export interface GradedList {
  length: number;
  at(index: number): GradedFault | undefined;
}

const isDetected = (status: Status): boolean => countsAsDetected(STATUS[status]);

export function compareFaults(baseline: GradedList, current: GradedList): Comparison {
  const groups: Record<FaultChange['change'], FaultChange[]> = {
    lost: [],
    found: [],
    added: [],
    removed: [],
  };
  const detected = { before: 0, after: 0 };
  for (const [before, after] of matched(baseline, current)) {
    const [was, is] = [before, after].map((fault) => fault !== undefined && isDetected(fault.status));
    detected.before += Number(was);
    detected.after += Number(is);
    if (before && after && was === is) continue;
    const change = !before ? 'added' : !after ? 'removed' : was ? 'lost' : 'found';
    const { site, type } = (after ?? before) as GradedFault;
    groups[change].push({ site, type, change, before: before?.status ?? null, after: after?.status ?? null });
  }
  const { lost, found, added, removed } = groups;
  const summary = {
    before: totals(baseline.length, detected.before),
    after: totals(current.length, detected.after),
    lost: lost.length,
    found: found.length,
    added: added.length,
    removed: removed.length,
  };
  return { summary, changes: lost.concat(found, added, removed) };
}

function totals(total: number, detected: number): Coverage {
  return { total, detected, coverage: percent(detected, total) };
}

/** The faults of both lists in pairs. While the lists run alike, as on one netlist, nothing is remembered. */
function* matched(baseline: GradedList, current: GradedList): Iterable<[GradedFault?, GradedFault?]> {
  const keyOf = ({ site, type }: GradedFault): string => `${type}\n${site}`;
  const at = (list: GradedList, index: number) => list.at(index) as GradedFault;
  let first = 0;
  for (; first < Math.min(baseline.length, current.length); first++) {
    const [before, after] = [at(baseline, first), at(current, first)];
    if (before.site !== after.site || before.type !== after.type) break;
    yield [before, after];
  }
  const positions = new Map<string, number>();
  for (let index = first; index < baseline.length; index++) positions.set(keyOf(at(baseline, index)), index);
  const paired = new Uint8Array(baseline.length);
  for (let index = first; index < current.length; index++) {
    const after = at(current, index);
    const position = positions.get(keyOf(after));
    const isNew = position === undefined || paired[position] === 1;
    if (!isNew) paired[position] = 1;
    yield [isNew ? undefined : at(baseline, position), after];
  }
  for (let index = first; index < baseline.length; index++) if (!paired[index]) yield [at(baseline, index)];
}

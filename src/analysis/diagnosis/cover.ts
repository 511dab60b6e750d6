/** A few faults that explain a log together, chosen greedily. They are taken not to mask each other. */
import type { Dictionary } from '../dictionary/dictionary.ts';
import { type Failure, failingPatterns, failingPoints } from '../dictionary/failures.ts';
import { type Tally, tallyFailures } from './compare.ts';
import { countFailures, type Evidence, namesOutputs, setBit } from './evidence.ts';
import { scoreOf } from './ranking.ts';
import { withinReach } from './reach.ts';

const MOST_FAULTS = 8;

export interface Cover {
  /** Each with the failures that it explains and no earlier one does. */
  members: { fault: number; explained: number }[];
  unexplained: number;
}

/** `tally` is that of the whole evidence, and `faults` are those that explain any of it. */
export function coverOf(dictionary: Dictionary, evidence: Evidence, faults: Int32Array, tally: Tally): Cover {
  let chosen: { fault: number; predicted: Failure[] }[] = [];
  let rest = evidence;
  let gain = tally.explained;
  for (let useful = faults; useful.length > 0 && chosen.length < MOST_FAULTS; ) {
    const left = countFailures(rest);
    const score = (fault: number): number => scoreOf(gain[fault], tally.mispredicted[fault], left);
    const fault = useful.reduce((best, other) => (score(other) > score(best) ? other : best));
    const predicted = namesOutputs(rest)
      ? failingPoints(dictionary, Int32Array.of(fault))[0]
      : failingPatterns(dictionary, fault);
    chosen.push({ fault, predicted });
    rest = without(rest, predicted);
    useful = withinReach(dictionary.job, rest, useful);
    gain = tallyFailures(dictionary, rest, useful).explained;
    useful = useful.filter((other) => gain[other] > 0);
  }

  const unexplained = countFailures(rest);
  const leftBy = (members: typeof chosen): number =>
    countFailures(members.map(({ predicted }) => predicted).reduce(without, evidence));
  // Later choices can make an earlier one needless.
  for (const member of [...chosen]) {
    const others = chosen.filter((other) => other !== member);
    if (leftBy(others) === unexplained) chosen = others;
  }
  const members = chosen.map(({ fault }, index) => ({
    fault,
    explained: leftBy(chosen.slice(0, index)) - leftBy(chosen.slice(0, index + 1)),
  }));
  return { members, unexplained };
}

/** The failures that are not among those predicted, as if just their patterns had been applied. */
function without(evidence: Evidence, predicted: Failure[]): Evidence {
  const failures = new Map(evidence.failures);
  for (const { pattern, points } of predicted) {
    if (!failures.has(pattern)) continue;
    const explained = new Set(points);
    const left = failures.get(pattern)?.filter((point) => !explained.has(point)) ?? [];
    if (left.length > 0) failures.set(pattern, left);
    else failures.delete(pattern);
  }
  const applied = new Uint32Array(evidence.applied.length);
  for (const pattern of failures.keys()) setBit(applied, pattern);
  return { ...evidence, failures, applied };
}

/** From a fail log to the faults that could have caused it. */
import { listAt, popcount } from '../../common/arrays.ts';
import { type FaultName, faultName } from '../../faults/fault-set.ts';
import type { FailLog } from '../../formats/fail-logs/fail-log.ts';
import type { Dictionary } from '../dictionary/dictionary.ts';
import { equivalentsIn } from '../dictionary/equivalents.ts';
import { type Tally, tallyFailures, tallyPatterns } from './compare.ts';
import { coverOf } from './cover.ts';
import { bindFailLog, countFailures, type Evidence, namesOutputs } from './evidence.ts';
import { type NextPattern, nextPattern } from './next-pattern.ts';
import { bestClasses, scoreOf } from './ranking.ts';
import { withinReach } from './reach.ts';

export interface DiagnoseOptions {
  /** The most classes of inexact candidates. Exact ones are all listed. */
  limit?: number;
  /** Lists inexact candidates even if there are exact ones. */
  nearMatches?: boolean;
}

export interface Candidate extends FaultName {
  /** From 1. Faults that the applied patterns cannot tell apart share a rank. */
  rank: number;
  exact: boolean;
  score: number;
  explained: number;
  missed: number;
  mispredicted: number;
}

/** The size of a log. */
export interface LogCounts {
  appliedPatterns: number;
  failingPatterns: number;
  failures: number;
  /** Whether failures are counted by observation point. */
  byOutput: boolean;
}

export interface Diagnosis extends LogCounts {
  candidates: Candidate[];
  /** If no fault matches exactly: a few that explain the log together. */
  cover?: { faults: (FaultName & { explained: number })[]; unexplained: number };
  nextPattern?: NextPattern;
  warnings: string[];
}

export const DEFAULT_LIMIT = 10;

export function logCounts(evidence: Evidence): LogCounts {
  return {
    appliedPatterns: evidence.applied.reduce((sum, word) => sum + popcount(word), 0),
    failingPatterns: evidence.failures.size,
    failures: countFailures(evidence),
    byOutput: namesOutputs(evidence),
  };
}

export function diagnose(
  dictionary: Dictionary,
  log: FailLog,
  { limit = DEFAULT_LIMIT, nearMatches }: DiagnoseOptions = {},
): Diagnosis {
  const { design, stimulus, faults, request } = dictionary.job;
  const evidence = bindFailLog(design.netlist, stimulus, log, request.mode);
  const counts = logCounts(evidence);
  const { failures } = counts;
  const { exact, others, tally } = match(dictionary, evidence, nearMatches);
  const score = (fault: number): number =>
    scoreOf(tally.explained[fault], tally.mispredicted[fault], failures);
  const classes = [exact, ...bestClasses(dictionary, evidence, others, score, limit)].filter(
    ({ length }) => length > 0,
  );
  const name = (fault: number): FaultName => faultName(design.netlist, faults, fault);

  const { groups } = equivalentsIn(dictionary.job);
  const everyFault = (leaders: Int32Array): number[] =>
    [...leaders].flatMap((leader) => [...listAt(groups, leader)]).sort((a, b) => a - b);
  const candidates = classes.flatMap((members, position) =>
    everyFault(members).map((fault) => ({
      ...name(fault),
      rank: position + 1,
      exact: members === exact,
      score: score(members[0]),
      explained: tally.explained[members[0]],
      missed: failures - tally.explained[members[0]],
      mispredicted: tally.mispredicted[members[0]],
    })),
  );
  const cover = exact.length === 0 && failures > 0 ? coverOf(dictionary, evidence, others, tally) : undefined;
  const suspects = Int32Array.from(
    exact.length > 0 ? everyFault(exact) : candidates.map(({ index }) => index),
  );
  const mayGoOn = counts.appliedPatterns < stimulus.source.count;
  return {
    ...counts,
    candidates,
    cover: cover && {
      faults: cover.members.map(({ fault, explained }) => ({ ...name(fault), explained })),
      unexplained: cover.unexplained,
    },
    nextPattern: mayGoOn ? nextPattern(dictionary, evidence, suspects) : undefined,
    warnings: evidence.warnings,
  };
}

/** The exact matches and, if they are wanted, the other faults that explain any failure. One stands for its equivalents. */
function match(
  dictionary: Dictionary,
  evidence: Evidence,
  nearMatches = false,
): { exact: Int32Array; others: Int32Array; tally: Tally } {
  const all = withinReach(dictionary.job, evidence, equivalentsIn(dictionary.job).leaders);
  const rough = tallyPatterns(dictionary, evidence, all);
  const involved = all.filter((fault) => rough.explained[fault] > 0);
  const fits =
    ({ explained, mispredicted }: Tally, failures: number) =>
    (fault: number) =>
      explained[fault] === failures && mispredicted[fault] === 0;
  const refine = (faults: Int32Array): Tally =>
    namesOutputs(evidence) ? tallyFailures(dictionary, evidence, faults) : rough;

  // Only a fault with the right failing patterns can match, and mostly there are few: no other is traced for that.
  const likely = involved.filter(fits(rough, evidence.failures.size));
  const fine = refine(likely);
  const isExact = fits(fine, countFailures(evidence));
  const exact = likely.filter(isExact);
  if (exact.length > 0 && !nearMatches) return { exact, others: new Int32Array(0), tally: fine };
  const tally = refine(involved);
  return { exact, others: involved.filter((fault) => tally.explained[fault] > 0 && !isExact(fault)), tally };
}

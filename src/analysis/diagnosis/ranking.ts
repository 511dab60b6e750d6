import { listAt } from '../../common/arrays.ts';
import { Refinement } from '../dictionary/classes.ts';
import type { Dictionary } from '../dictionary/dictionary.ts';
import { restrict } from '../dictionary/response.ts';
import { appliedSpan, type Evidence, namesOutputs } from './evidence.ts';

/** The geometric mean of the share of the log that a fault explains and the share of its predictions that came true. */
export function scoreOf(explained: number, mispredicted: number, failures: number): number {
  return explained && explained / Math.sqrt(failures * (explained + mispredicted));
}

/** The best `limit` classes of some faults, best first. A class fails alike under the patterns that were applied. */
export function bestClasses(
  dictionary: Dictionary,
  evidence: Evidence,
  faults: Int32Array,
  score: (fault: number) => number,
  limit: number,
): Int32Array[] {
  // Each distinct score is at least one class, so no lower one can make the list.
  const scores = Float64Array.from(new Set(Array.from(faults, score))).sort();
  const least = scores[Math.max(0, scores.length - limit)];
  const shortlist = faults.filter((fault) => score(fault) >= least);
  return alike(dictionary, evidence, shortlist)
    .sort((a, b) => score(b[0]) - score(a[0]) || a[0] - b[0])
    .slice(0, limit);
}

function alike(dictionary: Dictionary, evidence: Evidence, faults: Int32Array): Int32Array[] {
  const refinement = new Refinement(faults.length);
  const { table } = dictionary;
  for (const { first, row } of table.blocks()) {
    refinement.split((position) => {
      const applied = row(faults[position])?.map((bits, word) => bits & evidence.applied[first / 32 + word]);
      return applied?.some(Boolean) ? applied : undefined;
    });
  }
  const blocks = namesOutputs(evidence)
    ? dictionary.blocks(faults, appliedSpan(evidence, table.patterns))
    : [];
  for (const { first, response } of blocks) {
    const applied = evidence.applied.subarray(first / 32);
    refinement.split((position) => {
      const whole = response(faults[position]);
      return whole && restrict(whole, applied);
    });
  }
  const { count, members } = refinement.finish();
  return Array.from({ length: count }, (_, number) =>
    listAt(members, number).map((position) => faults[position]),
  );
}

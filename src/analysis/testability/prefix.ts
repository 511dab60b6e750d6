import { impliedFaults } from '../../faults/implied.ts';
import { countsAsDetected } from '../../faults/status.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';
import { percent } from '../grading/coverage.ts';
import type { GradedTest } from './reasons.ts';

export interface Prefix {
  /** The coverage asked for, in percent. */
  target: number;
  /** The fewest first patterns that reach it. Null if all of them do not. */
  patterns: number | null;
  /** By that prefix, or else by all the patterns. */
  detected: number;
  coverage: number;
}

/** For each target, the shortest prefix that reaches it; by default, for the coverage of the whole test. */
export function shortestPrefixes(
  {
    design,
    stimulus: { chains },
    faults,
    status,
  }: Omit<GradedTest, 'stimulus'> & { stimulus: Pick<Stimulus, 'chains'> },
  firstPattern: Int32Array,
  targets?: number[],
): Prefix[] {
  // Shifting detects these before any capture does.
  const shifted = chains?.length && faults.model !== 'defect';
  const implied = shifted ? impliedFaults(design.netlist, chains, faults.model).implied : undefined;
  const lengths = firstPattern
    .map((first, fault) => (implied?.[faults.codes[fault]] ? 0 : first + 1))
    .filter((_, fault) => countsAsDetected(status[fault]))
    .sort();
  const total = status.length;
  return (targets ?? [percent(lengths.length, total)]).map((target) => {
    // The product may be rounded either way, so the last step is taken with the formula of coverage itself.
    let needed = Math.max(0, Math.floor((target * total) / 100) - 1);
    while (needed <= lengths.length && percent(needed, total) < target) needed++;
    const patterns = needed > lengths.length ? null : (lengths[needed - 1] ?? 0);
    let detected = Math.min(needed, lengths.length);
    while (lengths[detected] === patterns) detected++;
    return { target, patterns, detected, coverage: percent(detected, total) };
  });
}

/** A fail log, bound to a job's patterns and observation points. */
import { inputError } from '../../common/errors.ts';
import { listSome, plural, quote } from '../../common/wording.ts';
import type { Span } from '../../engine/block.ts';
import type { FailLog, LoggedFailure } from '../../formats/fail-logs/fail-log.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { getTrit, usedBits, wordsFor } from '../../patterns/bit-matrix.ts';
import { NameIndex } from '../../patterns/names.ts';
import { Pinout } from '../../patterns/pinout.ts';
import type { Stimulus } from '../../patterns/stimulus.ts';

export interface Evidence {
  /** For each failing pattern, the observation points that fail; none if they were not logged. */
  failures: Map<number, number[]>;
  /** A bit for each pattern whose outcome is known. */
  applied: Uint32Array;
  /** A failing pattern that may fail at more points than are listed. */
  cutShort?: number;
  warnings: string[];
}

/** A failure is a pattern and a point, or a pattern whose points were not logged. */
export function countFailures({ failures }: Evidence): number {
  let count = 0;
  for (const points of failures.values()) count += points.length || 1;
  return count;
}

export function namesOutputs({ failures }: Evidence): boolean {
  return [...failures.values()].some((points) => points.length > 0);
}

/** The patterns up to the last word that has an applied one. */
export function appliedSpan({ applied }: Evidence, patterns: number): Span {
  return { first: 0, count: Math.min(patterns, 32 * (applied.findLastIndex(Boolean) + 1)) };
}

export function setBit(vector: Uint32Array, position: number): void {
  vector[position >>> 5] |= 1 << position;
}

/** The observation point of a name such as `y/PO`, `q3/D`, `y` or `q3`. */
export function pointNamed(pinout: Pinout, name: string, line?: number): number {
  const point = pinout.pointsByName.find(name);
  if (point !== undefined && point < pinout.points.length) return point;
  const detail = `${quote(name)} is no observation point. They are ${listSome(pinout.points)}.`;
  throw inputError('unknown-output', detail, line);
}

export function checkPattern({ source: { count } }: Stimulus, pattern: number, line?: number): void {
  if (pattern < count) return;
  const detail = `There is no pattern ${pattern}: the job has ${plural(count, 'pattern')}, counted from 0.`;
  throw inputError('unknown-pattern', detail, line);
}

export function bindFailLog(netlist: Netlist, stimulus: Stimulus, log: FailLog, mode?: string): Evidence {
  const pointsOf = pointFinder(new Pinout(netlist, mode === 'sequential'), stimulus);
  const ignored = new Set(stimulus.ignored);
  const { strobes } = stimulus;
  const found = new Map<number, Set<number>>();
  let masked = 0;
  for (const failure of log.failures) {
    const { pattern, line } = failure;
    checkPattern(stimulus, pattern, line);
    if (pattern > (log.lastPattern ?? pattern)) {
      throw inputError(
        'bad-fail-log',
        `Pattern ${pattern} fails, but the test ended with pattern ${log.lastPattern}.`,
        line,
      );
    }
    const named = pointsOf(failure);
    const seen = named.filter(
      (point) => !ignored.has(point) && (!strobes || getTrit(strobes, point, pattern)),
    );
    masked += named.length - seen.length;
    if (named.length > 0 && seen.length === 0) continue;
    const points = found.get(pattern) ?? new Set();
    for (const point of seen) points.add(point);
    found.set(pattern, points);
  }

  const failing = [...found.keys()].sort((a, b) => a - b);
  const cutShort = log.truncated ? failing.at(-1) : undefined;
  return {
    failures: new Map(failing.map((pattern) => [pattern, [...(found.get(pattern) ?? [])]])),
    applied: appliedPatterns(stimulus, log, new Set(failing), cutShort ?? log.lastPattern),
    cutShort,
    warnings: [
      ...(masked > 0
        ? [`Left out ${plural(masked, 'failure')} at outputs that the job's patterns mask.`]
        : []),
      ...(failing.length === 0 ? ['The log has no failure, so there is nothing to diagnose.'] : []),
    ],
  };
}

function appliedPatterns(
  stimulus: Stimulus,
  { passes }: FailLog,
  failing: Set<number>,
  last?: number,
): Uint32Array {
  const { count } = stimulus.source;
  const applied = new Uint32Array(wordsFor(count));
  if (last !== undefined) checkPattern(stimulus, last);
  if (!passes) return applied.map((_, word) => usedBits(last === undefined ? count : last + 1, word));
  for (const pattern of passes) {
    checkPattern(stimulus, pattern);
    if (failing.has(pattern)) throw inputError('bad-fail-log', `Pattern ${pattern} both passes and fails.`);
  }
  for (const pattern of [...passes, ...failing]) setBit(applied, pattern);
  return applied;
}

function pointFinder(pinout: Pinout, { chains = [] }: Stimulus): (failure: LoggedFailure) => number[] {
  const { outputs: ports } = pinout.netlist;
  const byName = new NameIndex([
    ...chains.map(({ name }, index) => [name, index] as const),
    ...chains.flatMap(({ output }, index) => (ports[output] ? [[ports[output].name, index] as const] : [])),
  ]);
  const pointOfCell = (name: string, position: number, line?: number): number => {
    const chain = chains[byName.find(name) ?? -1];
    if (!chain) {
      const known =
        chains.length > 0
          ? `They are ${listSome(chains.map(({ name }) => name))}`
          : "The job's patterns use none, so name the flip-flop";
      throw inputError('unknown-chain', `${quote(name)} is no scan chain. ${known}.`, line);
    }
    const { length } = chain.flipFlops;
    if (position < length) return ports.length + chain.flipFlops[length - 1 - position];
    const detail = `Chain ${quote(name)} has ${plural(length, 'cell')}, counted from 0 at scan-out, so none is at ${position}.`;
    throw inputError('unknown-position', detail, line);
  };
  return ({ outputs = [], cells = [], line }) => [
    ...outputs.map((name) => pointNamed(pinout, name, line)),
    ...cells.map(({ chain, position }) => pointOfCell(chain, position, line)),
  ];
}

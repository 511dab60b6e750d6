import { limitError, requestError } from '../common/errors.ts';
import { plural } from '../common/wording.ts';
import type { Trit } from '../netlist/logic.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { type GeneratorOptions, MAX_COUNT_BITS } from './generators.ts';
import { type LfsrRequest, lfsrSource } from './lfsr.ts';
import { type PseudoExhaustiveRequest, pseudoExhaustiveSource } from './pseudo-exhaustive.ts';
import type { PatternSource } from './source.ts';
import { type WeightedRequest, weightedSource } from './weighted.ts';

/** What a request gives for each kind of generated patterns. */
interface Requests {
  random: { count: number; seed?: number };
  exhaustive: Record<string, never>;
  lfsr: LfsrRequest;
  weighted: WeightedRequest;
  pseudoExhaustive: PseudoExhaustiveRequest;
}

/** Patterns to be generated, such as `{random: {count: 1000}}`. */
export type GeneratedPatterns = { [Kind in keyof Requests]: Pick<Requests, Kind> }[keyof Requests];

/** The columns to fill. */
export interface Target {
  netlist: Netlist;
  columns: number;
  /** The columns that are neither held nor clocks, ascending. */
  free: number[];
}

const MAKERS: {
  [Kind in keyof Requests]: (request: Requests[Kind], target: Target) => GeneratorOptions & { count: number };
} = {
  random({ count, seed = 1 }) {
    if (!Number.isInteger(seed)) throw requestError('bad-patterns', 'Random patterns need a whole seed.');
    return { kind: 'random', count, seed };
  },

  /** Pattern `p` is `p` in binary over the free columns, the last of them lowest. */
  exhaustive(_, { free, columns }) {
    if (free.length > MAX_COUNT_BITS) {
      const detail = `Exhaustive patterns can cover ${MAX_COUNT_BITS} columns, but the netlist has ${plural(free.length, 'free column')}. Hold some, or use random patterns.`;
      throw limitError('too-many-patterns', detail);
    }
    const sums = new Int32Array(columns);
    for (const [position, column] of free.entries()) sums[column] = 1 << (free.length - 1 - position);
    return { kind: 'counter', count: 2 ** free.length, sums };
  },

  lfsr: lfsrSource,
  weighted: weightedSource,
  pseudoExhaustive: pseudoExhaustiveSource,
};

/** The source that a request describes, with the `held` columns at one value. */
export function generatedSource(
  patterns: GeneratedPatterns,
  netlist: Netlist,
  columns: number,
  held: Map<number, Trit>,
): PatternSource {
  const [kind, ...others] = Object.keys(patterns) as (keyof Requests)[];
  if (others.length > 0 || !Object.hasOwn(MAKERS, kind)) {
    throw requestError('bad-patterns', `Generated patterns are one of ${Object.keys(MAKERS).join(', ')}.`);
  }
  const request = (patterns as Requests)[kind];
  if (kind !== 'exhaustive' && kind !== 'pseudoExhaustive') checkCount(request as { count: number });
  const free = Array.from({ length: columns }, (_, column) => column).filter((column) => !held.has(column));
  const options = make(kind, request, { netlist, columns, free });
  return { ...options, columns, held: Array.from(held, ([column, value]) => ({ column, value })) };
}

function checkCount({ count }: { count: number }): void {
  if (!Number.isInteger(count) || count < 1)
    throw requestError('bad-patterns', 'These patterns need a whole count from 1 up.');
  if (count > 2 ** MAX_COUNT_BITS)
    throw limitError(
      'too-many-patterns',
      `A job can generate ${plural(2 ** MAX_COUNT_BITS, 'pattern')} at most.`,
    );
}

function make<Kind extends keyof Requests>(kind: Kind, request: Requests[Kind], target: Target) {
  return MAKERS[kind](request, target);
}

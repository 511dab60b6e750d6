import { limitError, requestError } from '../common/errors.ts';
import { plural } from '../common/wording.ts';
import type { Trit } from '../netlist/logic.ts';
import type { Netlist } from '../netlist/netlist.ts';
import type { GeneratorOptions } from './generators.ts';
import type { PatternSource } from './source.ts';

/** What a request gives for each kind of generated patterns. */
interface Requests {
  random: { count: number; seed?: number };
  exhaustive: Record<string, never>;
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

const MAX_COUNT_BITS = 30;

const MAKERS: {
  [Kind in keyof Requests]: (request: Requests[Kind], target: Target) => GeneratorOptions & { count: number };
} = {
  random({ count, seed = 1 }) {
    if (!Number.isInteger(count) || count < 1 || !Number.isInteger(seed)) {
      throw requestError('bad-patterns', 'Random patterns need a whole count from 1 up, and a whole seed.');
    }
    return { kind: 'random', count, seed };
  },

  exhaustive(_, { free }) {
    if (free.length > MAX_COUNT_BITS) {
      const detail = `Exhaustive patterns can cover ${MAX_COUNT_BITS} columns, but the netlist has ${plural(free.length, 'free column')}. Hold some, or use random patterns.`;
      throw limitError('too-many-patterns', detail);
    }
    return { kind: 'exhaustive', count: 2 ** free.length, free };
  },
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
  const free = Array.from({ length: columns }, (_, column) => column).filter((column) => !held.has(column));
  const options = make(kind, (patterns as Requests)[kind], { netlist, columns, free });
  if (options.count > 2 ** MAX_COUNT_BITS) {
    throw limitError(
      'too-many-patterns',
      `A job can generate ${plural(2 ** MAX_COUNT_BITS, 'pattern')} at most.`,
    );
  }
  return { ...options, columns, held: Array.from(held, ([column, value]) => ({ column, value })) };
}

function make<Kind extends keyof Requests>(kind: Kind, request: Requests[Kind], target: Target) {
  return MAKERS[kind](request, target);
}

/** Patterns from a linear feedback shift register: what a request means. lfsr-stretch.ts computes them. */
import { requestError } from '../common/errors.ts';
import { plural } from '../common/wording.ts';
import type { Target } from './generated.ts';
import { type LfsrOptions, packSums, type Run } from './lfsr-stretch.ts';
import {
  apply,
  bit,
  clockMatrix,
  jumpsOf,
  type Matrix,
  power,
  type RegisterRequest,
  registerOf,
  type StateRequest,
  stateOf,
  transpose,
} from './register.ts';

type Feed = 'parallel' | 'phase-shifter' | 'serial';

export interface LfsrRequest extends RegisterRequest {
  count: number;
  seed?: StateRequest;
  feed?: Feed;
  /** Loads a state before a pattern: `seed`, or one that makes the pattern match `cube`. */
  reseed?: { pattern: number; seed?: StateRequest; cube?: string }[];
  /** Passes through the state of all zeros too. */
  complete?: boolean;
}

const refusal = (detail: string): Error => requestError('bad-patterns', detail);

export function lfsrSource(request: LfsrRequest, target: Target): LfsrOptions & { count: number } {
  const { count } = request;
  const { free } = target;
  const register = registerOf(request, 'external');
  const { width } = register;
  const { feed = free.length <= width ? 'parallel' : 'phase-shifter' } = request;
  const clock = clockMatrix(register);
  const sums = FEEDS[feed](clock, free.length);
  const step = feed === 'serial' ? power(clock, free.length) : clock;
  if (request.complete && (feed === 'serial' || request.reseed?.length || count > 2 ** width)) {
    throw refusal(
      `A complete register is neither reseeded nor fed serially, and gives up to 2^${width} patterns.`,
    );
  }
  return {
    kind: 'lfsr',
    count,
    free,
    sums: packSums(sums, width),
    wordStep: packSums(transpose(power(step, 32)), width),
    jumps: jumpsOf(step, count),
    runs: request.complete
      ? runsThroughZero(clock, stateOf(request.seed, width), count)
      : seededRuns(request, width, sums, target),
  };
}

/** For each of so many columns, the cells whose XOR it is. */
const FEEDS: Record<Feed, (clock: Matrix, columns: number) => bigint[]> = {
  parallel({ length: width }, columns) {
    if (columns <= width) return Array.from({ length: columns }, (_, cell) => bit(cell));
    throw refusal(
      `A register of ${plural(width, 'cell')} cannot feed ${plural(columns, 'column')} in parallel. Use the feed "phase-shifter" or "serial".`,
    );
  },
  'phase-shifter': (clock, columns) => outputsEvery(power(clock, phaseGap(clock.length)), columns),
  // The first bit to be shifted in goes furthest.
  serial: (clock, columns) => outputsEvery(clock, columns).reverse(),
};

/** The last cell now, and after each further step. */
function outputsEvery(step: Matrix, count: number): bigint[] {
  const back = transpose(step);
  const sums = [bit(step.length - 1)];
  while (sums.length < count) sums.push(apply(back, sums[sums.length - 1]));
  return sums.slice(0, count);
}

/**
 * The clocks between neighbouring columns. The golden section of the period keeps any number of columns far apart,
 * and having no factor in common with it makes any `width` neighbours independent.
 */
function phaseGap(width: number): bigint {
  const period = bit(width) - 1n;
  const gcd = (a: bigint, b: bigint): bigint => (b ? gcd(b, a % b) : a);
  let gap = (period * 0x9e3779b97f4a7c15n) >> 64n;
  while (gcd(gap, period) !== 1n) gap++;
  return gap;
}

function seededRuns(
  { count, seed, reseed = [] }: LfsrRequest,
  width: number,
  sums: bigint[],
  target: Target,
): Run[] {
  const runs = [{ first: 0, state: stateOf(seed, width) }];
  let last = seed === undefined ? -1 : 0;
  for (const { pattern, seed, cube } of reseed) {
    if (pattern <= last || pattern >= count)
      throw refusal(
        `Cannot reseed at pattern ${pattern}. Reseed in ascending order, once a pattern, below ${count}.`,
      );
    if ((seed === undefined) === (cube === undefined))
      throw refusal(`Give either a seed or a cube for the reseeding at pattern ${pattern}.`);
    const state = cube === undefined ? stateOf(seed, width) : stateFor(cube, pattern, width, sums, target);
    runs.push({ first: pattern, state });
    last = pattern;
  }
  const stuck = runs.find(({ state }) => state === 0n);
  if (!stuck) return runs;
  throw refusal(`The register would be all zeros at pattern ${stuck.first}, and stay so. Use another seed.`);
}

/** Solves for a state under which the columns match a cube, by Gaussian elimination. */
function stateFor(
  cube: string,
  pattern: number,
  width: number,
  sums: bigint[],
  { free, columns }: Target,
): bigint {
  if (cube.length !== columns || !/^[01X]*$/i.test(cube))
    throw refusal(
      `The cube for pattern ${pattern} must have a 0, 1 or X for each of ${plural(columns, 'column')}.`,
    );
  /** By its highest cell, an equation: the cells, and below them the value of their XOR. */
  const equations: bigint[] = new Array(width).fill(0n);
  free.forEach((column, position) => {
    if (!'01'.includes(cube[column])) return;
    let equation = (sums[position] << 1n) | BigInt(cube[column]);
    for (let cell = width - 1; cell >= 0; cell--) {
      if (!(equation & bit(cell + 1))) continue;
      equations[cell] ||= equation;
      equation ^= equations[cell];
    }
    if (equation === 0n) return;
    throw refusal(`No state gives the cube for pattern ${pattern}. Use a wider register, or more X.`);
  });
  // Bit 0 stands for the constant 1. A cell that is free to choose is 1, so that the state is zero only if it must be.
  let known = 1n;
  equations.forEach((equation, cell) => {
    const ones = (equation & known).toString(2).replaceAll('0', '').length;
    if (!equation || ones % 2 === 1) known |= bit(cell + 1);
  });
  return known >> 1n;
}

/** The NOR of all cells but the last, XORed into the feedback, puts all zeros after the state 0…01. */
function runsThroughZero(clock: Matrix, seed: bigint, count: number): Run[] {
  const last = bit(clock.length - 1);
  const next = apply(clock, last);
  const zero = seed === 0n ? 0 : clocksUntil(clock, seed, last, count) + 1;
  if (zero + 2 + clocksUntil(clock, next, last, count) < count)
    throw refusal('This register repeats itself within the patterns. Use a primitive polynomial.');
  const runs = [
    { first: 0, state: seed },
    { first: zero, state: 0n },
    { first: zero + 1, state: next },
  ];
  return runs.filter(({ first }) => first < count);
}

/** The clocks from one state to another, by baby steps and giant steps; `limit` or more if it takes that many. */
function clocksUntil(clock: Matrix, from: bigint, to: bigint, limit: number): number {
  const stride = Math.ceil(Math.sqrt(limit));
  const beyond = new Map<bigint, number>();
  for (let clocks = 1, state = to; clocks <= stride; clocks++) {
    state = apply(clock, state);
    beyond.set(state, clocks);
  }
  const giant = power(clock, stride);
  for (let clocks = stride, state = from; clocks <= stride * stride; clocks += stride) {
    state = apply(giant, state);
    const over = beyond.get(state);
    if (over !== undefined) return clocks - over;
  }
  return limit;
}

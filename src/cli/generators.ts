/** The flags that ask for generated patterns. */
import type { Command } from 'commander';
import { requestError } from '../common/errors.ts';
import { commaList, integer, jsonObject, number, oneOf, pairs, type Reader } from './values.ts';

export interface GeneratorFlags {
  random?: number;
  seed?: number;
  weight?: Record<string, number>;
  exhaustive?: boolean;
  pseudoExhaustive?: boolean;
  lfsr?: number;
  lfsrWidth?: number;
  lfsrPolynomial?: number[];
  lfsrForm?: string;
  lfsrFeed?: string;
  generator?: object;
}

/** Whole numbers, separated by commas. */
export const integers =
  (min: number): Reader<number[]> =>
  (text) =>
    commaList(text).map(integer(min));

export const registerForm = oneOf('external', 'internal');

export function addGeneratorFlags(command: Command): Command {
  return command
    .option('--random <N>', 'in place of a file: N random patterns', integer(1))
    .option(
      '--weight <NAME=P>',
      'with --random: the probability of a 1 in a column; repeat for several',
      pairs(number(0, 1)),
    )
    .option('--lfsr <N>', 'in place of a file: N patterns of a shift register', integer(1))
    .option('--lfsr-width <N>', 'its cells (default: 32)', integer(1))
    .option('--lfsr-polynomial <EXPONENTS>', 'your own, such as 4,1,0', integers(0))
    .option('--lfsr-form <FORM>', 'external (default) or internal XOR', registerForm)
    .option(
      '--lfsr-feed <FEED>',
      'parallel, phase-shifter or serial',
      oneOf('parallel', 'phase-shifter', 'serial'),
    )
    .option(
      '--seed <N>',
      "of the random patterns (default: 1), or the register's first state",
      integer(0, 2 ** 32 - 1),
    )
    .option('--exhaustive', 'in place of a file: every combination of the columns')
    .option('--pseudo-exhaustive', "in place of a file: every combination of each output's columns")
    .option('--generator <JSON>', "in place of a file: any of a job's generated patterns", jsonObject);
}

/** An object less its fields that are undefined. */
export const defined = (fields: object): object =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));

/** A request's `patterns`, if the flags ask for generated ones. */
export function generatedPatterns(flags: GeneratorFlags, hasFile: boolean): object | undefined {
  const { random, seed, weight: weights, lfsr } = flags;
  const register = defined({
    width: flags.lfsrWidth,
    polynomial: flags.lfsrPolynomial,
    form: flags.lfsrForm,
    feed: flags.lfsrFeed,
  });
  const sources = [
    random && { [weights ? 'weighted' : 'random']: defined({ count: random, seed, weights }) },
    lfsr && { lfsr: defined({ count: lfsr, seed, ...register }) },
    flags.exhaustive && { exhaustive: {} },
    flags.pseudoExhaustive && { pseudoExhaustive: {} },
    flags.generator,
  ].filter((source) => typeof source === 'object');
  const [stray] = Object.keys(register);
  const conflict =
    (sources.length + Number(hasFile) > 1 &&
      'Give only one of a pattern file, --random, --lfsr, --exhaustive, --pseudo-exhaustive and --generator.') ||
    (seed !== undefined && !random && !lfsr && '--seed goes with --random or --lfsr.') ||
    (weights && !random && '--weight goes with --random.') ||
    (stray && !lfsr && `--lfsr-${stray} goes with --lfsr.`);
  if (conflict) throw requestError('conflicting-options', conflict);
  return sources[0];
}

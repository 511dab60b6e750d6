import { Command } from 'commander';
import { expect, test } from 'vitest';
import { addGeneratorFlags, generatedPatterns } from '../../src/cli/generators.ts';

const patternsOf = (flags, hasFile = false) =>
  generatedPatterns(
    addGeneratorFlags(new Command()).parse(flags.split(' '), { from: 'user' }).opts(),
    hasFile,
  );

test.each([
  ['--random 9 --seed 0', { random: { count: 9, seed: 0 } }],
  ['--random 9 --weight a=0.9 --weight b=0', { weighted: { count: 9, weights: { a: 0.9, b: 0 } } }],
  ['--pseudo-exhaustive', { pseudoExhaustive: {} }],
  [
    '--lfsr 9 --lfsr-polynomial 4,1,0 --lfsr-form internal --lfsr-feed serial --seed 0xa',
    { lfsr: { count: 9, seed: 10, polynomial: [4, 1, 0], form: 'internal', feed: 'serial' } },
  ],
])('%s asks for its patterns', (flags, patterns) => expect(patternsOf(flags)).toStrictEqual(patterns));

test('a flag that would have no effect is refused', () => {
  expect(() => patternsOf('--lfsr 9', true)).toThrow(/only one of a pattern file/);
  expect(() => patternsOf('--lfsr 9 --weight a=1')).toThrow('--weight goes with --random.');
  expect(() => patternsOf('--random 9 --lfsr-width 8')).toThrow('--lfsr-width goes with --lfsr.');
});

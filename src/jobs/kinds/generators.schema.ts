/** The pattern sources of built-in self-test, and the registers that they share with signature analysers. */
import Type, { type TProperties } from 'typebox';
import { MAX_WIDTH } from '../../patterns/polynomials.ts';

const closed = <Fields extends TProperties>(fields: Fields, options: object = {}) =>
  Type.Object(fields, { additionalProperties: false, ...options });

const Count = Type.Integer({ minimum: 1, description: 'The number of patterns.' });

export const registerFields = (usualForm: string) => ({
  width: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: MAX_WIDTH,
      description: 'Its cells. Primitive polynomials are built in for 2 to 64, 80, 96 and 128. Default: 32.',
    }),
  ),
  polynomial: Type.Optional(
    Type.Array(Type.Integer({ minimum: 0, maximum: MAX_WIDTH }), {
      description: 'Your own, as the exponents of its terms. The 0 may be left out.',
      examples: [[4, 1, 0]],
    }),
  ),
  form: Type.Optional(
    Type.Enum(['external', 'internal'], {
      type: 'string',
      description: `Where the XOR gates lie. Default: \`${usualForm}\`.`,
    }),
  ),
});

export const State = Type.Union([Type.Integer({ minimum: 0 }), Type.String({ maxLength: 1 << 20 })], {
  description:
    'A number or `0x…`, whose lowest bit is the first cell; or a 0 or 1 for each cell, the first on the left. ' +
    'Default: a fixed state with about half of the cells set.',
});

const Reseeding = closed({
  pattern: Type.Integer({ minimum: 0, description: 'The first pattern from the new state.' }),
  seed: Type.Optional(State),
  cube: Type.Optional(
    Type.String({
      description: 'In place of a seed: a 0, 1 or X for each column, which that pattern is to match.',
    }),
  ),
});

const Lfsr = closed({
  count: Count,
  ...registerFields('external'),
  seed: Type.Optional(State),
  feed: Type.Optional(
    Type.Enum(['parallel', 'phase-shifter', 'serial'], {
      type: 'string',
      description:
        '`parallel`: a cell for each column; the default where there are enough. `phase-shifter`: an XOR of cells ' +
        'for each; the default otherwise. `serial`: each pattern is shifted in from the last cell.',
    }),
  ),
  reseed: Type.Optional(Type.Array(Reseeding, { description: 'States to load on the way, in order.' })),
  complete: Type.Optional(Type.Boolean({ description: 'Pass through the state of all zeros too.' })),
});

const probability = (description?: string) => Type.Number({ minimum: 0, maximum: 1, description });
const Weights = Type.Record(Type.String(), probability());

const Weighted = closed({
  count: Count,
  seed: Type.Optional(Type.Integer({ minimum: 0, maximum: 2 ** 32 - 1, description: 'Default: 1.' })),
  weights: Type.Optional(
    Type.Union([Weights, Type.Array(Weights, { minItems: 1, maxItems: 64 })], {
      description: 'The probability of a 1, by column name. Several sets take turns, 32 patterns at a time.',
    }),
  ),
  weight: Type.Optional(probability('That of the other columns. Default: 0.5.')),
});

const PseudoExhaustive = closed({
  outputs: Type.Optional(
    Type.Array(Type.String(), { minItems: 1, description: 'The observation points to cover. Default: all.' }),
  ),
});

export const GENERATED_PATTERNS = [
  closed(
    { lfsr: Lfsr },
    {
      description: 'The patterns of a linear feedback shift register.',
      examples: [{ lfsr: { count: 1000, width: 16, seed: '0xace1' } }],
    },
  ),
  closed(
    { weighted: Weighted },
    {
      description: 'Random patterns with a probability for each column.',
      examples: [{ weighted: { count: 1000, weights: { enable: 0.9 } } }],
    },
  ),
  closed(
    { pseudoExhaustive: PseudoExhaustive },
    { description: 'Every combination of the columns that each observation point depends on.' },
  ),
] as const;

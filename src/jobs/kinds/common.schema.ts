/** The fields that several kinds of job share. */
import Type from 'typebox';
import { GENERATED_PATTERNS } from './generators.schema.ts';

/** For objects of a request, where an unknown field is a mistake. */
export const CLOSED = { additionalProperties: false };

export const id = (description: string) => Type.String({ minLength: 1, maxLength: 200, description });

export const NetlistId = id('The id of an uploaded netlist.');

export const Seed = Type.Integer({
  minimum: 0,
  maximum: 2 ** 32 - 1,
  description: 'The same seed gives the same patterns on every machine. Default: 1.',
});

export const Patterns = Type.Union(
  [
    id('The id of an uploaded pattern set.'),
    Type.Object(
      {
        random: Type.Object(
          {
            count: Type.Integer({ minimum: 1, description: 'The number of patterns.' }),
            seed: Type.Optional(Seed),
          },
          CLOSED,
        ),
      },
      { ...CLOSED, description: 'Uniform random patterns.' },
    ),
    Type.Object(
      { exhaustive: Type.Object({}, CLOSED) },
      { ...CLOSED, description: 'Every combination of the columns that are not held.' },
    ),
    ...GENERATED_PATTERNS,
  ],
  {
    description: 'An uploaded pattern set, or patterns to generate.',
    examples: [{ random: { count: 1000, seed: 1 } }],
  },
);

/** How patterns meet a netlist. */
export const STIMULUS_FIELDS = {
  mode: Type.Optional(
    Type.Enum(['scan', 'sequential'], {
      type: 'string',
      description:
        '`scan` (default): a pattern sets the flip-flops, and their next states are observed. ' +
        '`sequential`: one pattern a clock cycle, and only the outputs are observed.',
    }),
  ),
  hold: Type.Optional(
    Type.Record(Type.String(), Type.Enum([0, 1, '0', '1', 'X']), {
      description: 'Inputs that keep one value in every pattern, by name.',
      examples: [{ reset_n: 1, scan_enable: 0 }],
    }),
  ),
  ignoreOutputs: Type.Optional(
    Type.Array(Type.String(), { description: 'Observation points that no pattern looks at, by name.' }),
  ),
  launchOnCapture: Type.Optional(
    Type.Boolean({
      description: 'For transition faults: each pattern is clocked twice, and the first pulse launches.',
    }),
  ),
};

/** How a job is queued and run. None of these changes its result. */
export const SCHEDULING_FIELDS = {
  threads: Type.Optional(
    Type.Integer({ minimum: 1, maximum: 4096, description: 'The most threads to use. Default: all.' }),
  ),
  priority: Type.Optional(
    Type.Integer({ minimum: -100, maximum: 100, description: 'Higher starts sooner. Default: 0.' }),
  ),
  labels: Type.Optional(
    Type.Record(Type.String(), Type.String({ maxLength: 256 }), {
      maxProperties: 32,
      propertyNames: { pattern: '^[^=]{1,64}$' },
      description: 'Your own names and values, by which jobs can be listed.',
      examples: [{ suite: 'nightly', block: 'alu' }],
    }),
  ),
  timeoutSeconds: Type.Optional(
    Type.Number({
      exclusiveMinimum: 0,
      description: "The job fails if it runs for longer. The server's own limit applies too.",
    }),
  ),
};

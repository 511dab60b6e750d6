import { Command, InvalidArgumentError } from 'commander';
import { METHOD_NAMES } from '../analysis/bist/search-methods.ts';
import { requestError } from '../common/errors.ts';
import { defined, integers, registerForm } from './generators.ts';
import { addNetlistFlags, addPatternFlags, pick } from './inputs.ts';
import { type OutputFlag, STANDARD_OUTPUT } from './outputs.ts';
import { requestOf } from './run.ts';
import { addResultFlags, runSelfTest, SELF_TEST_OUTPUTS, type SelfTestFlags } from './self-test.ts';
import { commaList, each, integer, oneOf } from './values.ts';

interface BistFlags extends SelfTestFlags {
  misrWidth?: number;
  misrPolynomial?: number[];
  misrForm?: string;
  analysers?: number;
  analyser?: string[][];
  assignment?: string;
  search?: boolean;
  points?: string;
  at?: number[];
  every?: number;
  sets?: string;
  failures?: number;
  resolution?: number;
  method?: string;
  fault?: number;
  failingPatterns?: number[];
  writePoints?: string;
  writeSessions?: string;
}

const pointFields = (flags: BistFlags): object => pick(flags, 'points', 'at', 'every', 'sets');
const searchFields = (flags: BistFlags): object => ({
  ...pointFields(flags),
  ...pick(flags, 'failures', 'resolution'),
});
const chipFields = (flags: BistFlags): object => pick(flags, 'method', 'fault', 'failingPatterns');
const isEmpty = (fields: object): boolean => Object.keys(fields).length === 0;

const OUTPUTS: OutputFlag<BistFlags>[] = [
  ...SELF_TEST_OUTPUTS,
  {
    flag: '--write-points',
    download: 'jobs/:id/diagnostic-points',
    description: 'the diagnostic points, with their signatures and faults',
    parameters: (flags) => ({ ...pointFields(flags), withFaults: true }),
  },
  {
    flag: '--write-sessions',
    download: 'jobs/:id/sessions',
    description: "the search for one chip's failing patterns (default: json:-)",
    parameters: (flags) => ({ ...searchFields(flags), ...chipFields(flags) }),
  },
];

function observation(text: string): string {
  if (/^\d+:(\d+(,\d+)*)?$/.test(text)) return text;
  throw new InvalidArgumentError(
    'It must be a pattern and the analysers that failed, such as 12:0,2 or 13:.',
  );
}

export const command = new Command('bist').description(
  'compact the responses into signatures, and find the faults that alias or that fit a chip',
);
addPatternFlags(addNetlistFlags(command))
  .optionsGroup('Faults:')
  .option(
    '--fault-model <MODEL>',
    'stuck-at (default), transition or defect',
    oneOf('stuck-at', 'transition', 'defect'),
  )
  .option('--fault-list <LIST>', 'pins (default), collapsed, ssbdd, or a file')
  .option('--defects <FILE>', 'the faults of the defect model')
  .option('--detail <DETAIL>', 'coverage (default), counts or table', oneOf('coverage', 'counts', 'table'))
  .option('--initial-state <VALUE>', 'in sequential mode: X (default) or 0', oneOf('X', '0'))
  .option('--segment-length <N>', 'in sequential mode: the patterns between resets', integer(1))
  .optionsGroup('Analysers:')
  .option('--misr-width <N>', 'the cells of each (default: 32)', integer(1))
  .option('--misr-polynomial <EXPONENTS>', 'your own, such as 4,1,0', integers(0))
  .option('--misr-form <FORM>', 'internal (default) or external XOR', registerForm)
  .option('--analysers <N>', 'how many (default: 1)', integer(1, 32))
  .option(
    '--assignment <METHOD>',
    'unique-faults (default) or equal-subsets',
    oneOf('unique-faults', 'equal-subsets'),
  )
  .option(
    '--analyser <OUTPUTS>',
    'in place of those two: the points of one, as a,b,c; repeat for each',
    each(commaList),
  )
  .optionsGroup('What a chip shows (analysers count from 0):')
  .option('--signature <VALUES>', 'the final content of each analyser, as 0x…,0x…', commaList)
  .option('--failing <ANALYSERS>', 'those that end with a wrong signature, as 0,2', integers(0))
  .option('--first-failing <PATTERNS>', 'the first failing pattern of each, or -1', integers(-1))
  .option(
    '--observed <PATTERN:ANALYSERS>',
    'where one pattern fails, as 12:0,2; repeat for several',
    each(observation),
  )
  .option(
    '--assume <FAULTS>',
    'one-fault (default), one-per-pattern or any',
    oneOf('one-fault', 'one-per-pattern', 'any'),
  )
  .optionsGroup('The search for failing patterns:')
  .option('--search', 'compare the methods on every fault')
  .option(
    '--points <POINTS>',
    'new (default: the patterns that detect new faults) or all',
    oneOf('new', 'all'),
  )
  .option('--at <PATTERNS>', 'in place of --points: these, as 0,5,9', integers(0))
  .option('--every <N>', 'keep one point in N', integer(1))
  .option('--sets <SETS>', 'union (default), or own to apply only the points', oneOf('union', 'own'))
  .option('--failures <N>', 'stop after N failing points', integer(1))
  .option('--resolution <N>', 'stop at N suspects', integer(1))
  .option('--fault <INDEX>', 'follow the search on a chip with this fault', integer(0))
  .option('--failing-patterns <PATTERNS>', 'or on one that fails just these', integers(0))
  .option('--method <METHOD>', `for that chip: ${METHOD_NAMES.join(', ')} (default)`, oneOf(...METHOD_NAMES));

addResultFlags(command, OUTPUTS).action((netlist: string, patterns: string | undefined, given: BistFlags) => {
  const flags = {
    ...(!isEmpty(chipFields(given)) && { writeSessions: `json:${STANDARD_OUTPUT}` }),
    ...given,
  };
  const fields = fieldsOf(flags);
  return runSelfTest<BistFlags>(flags, {
    kind: 'bist',
    files: [netlist, patterns ?? []].flat(),
    outputs: OUTPUTS,
    fields: async (backend) => ({ ...(await requestOf(backend, netlist, patterns, flags)), ...fields }),
  });
});

function fieldsOf(flags: BistFlags): object {
  const {
    analysers,
    analyser,
    assignment,
    misrWidth: width,
    misrPolynomial: polynomial,
    misrForm: form,
  } = flags;
  const needsTable = flags.writePoints ?? flags.writeSessions;
  const conflict =
    (analysers && analyser && 'Give only one of --analysers and --analyser.') ||
    (needsTable &&
      (flags.detail ?? 'table') !== 'table' &&
      `--detail ${flags.detail} keeps no diagnostic points. Leave it out.`);
  if (conflict) throw requestError('conflicting-options', conflict);
  const searches = flags.search || (!needsTable && !isEmpty(searchFields(flags)));
  return defined({
    misr: defined({ width, polynomial, form }),
    analysers: analysers ?? analyser,
    assignment,
    search: searches ? searchFields(flags) : undefined,
    detail: needsTable && 'table',
  });
}

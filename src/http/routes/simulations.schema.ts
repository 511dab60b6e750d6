import Type from 'typebox';
import { NETLIST_FORMATS } from '../../formats/netlists/index.ts';
import { PATTERN_FORMATS } from '../../formats/patterns/index.ts';
import { CLOSED, Seed } from '../../jobs/kinds/common.schema.ts';
import { SimulateRequest } from '../../jobs/kinds/simulate.schema.ts';
import { parameters } from '../operation.ts';
import { file, formatOf, NETLIST_OPTIONS, WAVEFORM_OPTIONS } from './uploads.schema.ts';

const { netlist, patterns, ...JOB_OPTIONS } = SimulateRequest.properties;

const GENERATING = {
  random: Type.Integer({ minimum: 1, description: 'In place of `patterns`: this many random patterns.' }),
  seed: Seed,
  exhaustive: Type.Boolean({ description: 'In place of `patterns`: every combination of the columns.' }),
};

const READING = {
  ...NETLIST_OPTIONS,
  netlistFormat: formatOf(NETLIST_FORMATS, 'netlist'),
  ...WAVEFORM_OPTIONS,
  patternsFormat: formatOf(PATTERN_FORMATS, 'patterns'),
};

/** The fields that are never files: a job's own, and those that say how to read or make its inputs. */
export const SimulationOptions = parameters({ ...GENERATING, ...JOB_OPTIONS, ...READING });

const { random, seed, exhaustive, kind, faultList, defects, ...OTHERS } = SimulationOptions.properties;

/** The whole form, in the order in which Swagger UI shows it. */
export const SimulationForm = Type.Object(
  {
    netlist: file('The netlist; or, as text, the id of an uploaded one.'),
    patterns: Type.Optional(file("The patterns; or, as text, an id or a job's `patterns` in JSON.")),
    random,
    seed,
    exhaustive,
    library: Type.Optional(
      Type.Array(file('A library, or its id.'), { description: 'Cell libraries, searched in order.' }),
    ),
    faultList: Type.Optional(
      Type.String({
        description: '`pins` (default), `collapsed`, `ssbdd`, the id of an uploaded list, or a file.',
      }),
    ),
    defects: Type.Optional(file('For the `defect` model: a defect file, or its id.')),
    ...OTHERS,
  },
  { ...CLOSED, examples: [{ netlist: 'INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n', random: 1000, detail: 'table' }] },
);

/** The one-call form, turned into uploads and the request of a job. */
import { Readable } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import type Type from 'typebox';
import { FaultlineError, requestError } from '../common/errors.ts';
import { quote } from '../common/wording.ts';
import type { JobRequest } from '../jobs/kinds/schemas.ts';
import type { UploadKindName, UploadOptions } from '../jobs/service.ts';
import { formFields, type Intake, type Part, parseJson } from './bodies.ts';
import { SimulationOptions } from './routes/simulations.schema.ts';
import { checkedRequest } from './validation.ts';

type Options = Type.Static<typeof SimulationOptions>;

/** The fields that can be files, and the upload that each becomes. */
const FILE_FIELDS = {
  netlist: 'netlist',
  library: 'library',
  patterns: 'patterns',
  faultList: 'fault-list',
  defects: 'defects',
} satisfies Record<string, UploadKindName>;

type FileField = keyof typeof FILE_FIELDS;

const FILE_NAMES = Object.keys(FILE_FIELDS).join(', ');
const isFileField = ({ name }: Part): boolean => Object.hasOwn(FILE_FIELDS, name);
const badForm = (detail: string): Error => requestError('bad-form', detail);

export async function requestFromForm(request: FastifyRequest, intake: Intake): Promise<JobRequest> {
  if (!request.isMultipart()) {
    throw badForm(
      'Send a multipart form, as curl -F netlist=@FILE -F random=1000 does. JSON goes to /v1/jobs.',
    );
  }
  const parts = await intake.form(request);
  const stray = parts.find((part) => part.file && !isFileField(part));
  if (stray)
    throw requestError('unknown-field', `There is no file ${quote(stray.name)}. Use one of ${FILE_NAMES}.`);
  const options = formFields(
    SimulationOptions,
    parts.filter((part) => !isFileField(part)),
  ) as Options;
  const {
    random,
    seed,
    exhaustive,
    name,
    top,
    blackBox,
    netlistFormat,
    clock,
    edge,
    scope,
    patternsFormat,
    ...job
  } = options;

  const [netlist, patterns, faultList, defects] = ['netlist', 'patterns', 'faultList', 'defects'].map(
    (field) => single(parts, field),
  );
  if (!netlist) throw requestError('missing-field', 'Give the file "netlist".');
  const generated = generatedPatterns(options, patterns);
  // Files are slow to read, so everything else is checked first.
  checkedRequest({ ...job, netlist: 'pending', patterns: generated ?? 'pending' });

  const libraries: string[] = [];
  for (const part of parts) if (part.name === 'library') libraries.push(await upload(intake, part));
  const reading = {
    name,
    top,
    blackBox,
    format: netlistFormat,
    libraries: libraries.length ? libraries : undefined,
  };
  return checkedRequest({
    netlist: await upload(intake, netlist, reading),
    patterns:
      generated ?? (await upload(intake, patterns as Part, { clock, edge, scope, format: patternsFormat })),
    ...(faultList && { faultList: await upload(intake, faultList) }),
    ...(defects && { defects: await upload(intake, defects) }),
    ...job,
  });
}

function single(parts: Part[], name: string): Part | undefined {
  const [part, second] = parts.filter((other) => other.name === name);
  if (second) throw badForm(`The field ${quote(name)} is given twice.`);
  return part;
}

/** The patterns to generate; nothing if they are a file or an id. */
function generatedPatterns({ random, seed, exhaustive }: Options, patterns?: Part): unknown {
  const sources = [patterns, random, exhaustive].filter(Boolean).length;
  if (sources === 0)
    throw requestError('missing-field', 'Give the file "patterns", or a count in the field "random".');
  if (sources > 1)
    throw requestError('conflicting-options', 'Give only one of "patterns", "random" and "exhaustive".');
  if (random) return { random: seed === undefined ? { count: random } : { count: random, seed } };
  if (seed !== undefined) throw requestError('conflicting-options', 'The field "seed" goes with "random".');
  if (exhaustive) return { exhaustive: {} };
  return patterns?.text?.trimStart().startsWith('{')
    ? parseJson(patterns.text, 'The field "patterns"')
    : undefined;
}

/** The id that a part stands for. Text of several lines is a file that was sent as a field. */
async function upload(
  intake: Intake,
  { name, file, text = '' }: Part,
  options: UploadOptions = {},
): Promise<string> {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  if (!file && !text.includes('\n')) {
    if (/\W/.test(text))
      throw badForm(
        `The field ${quote(name)} is neither a file nor an id. With curl, write -F ${name}=@PATH.`,
      );
    if (given.length === 0) return text;
    const detail = `The field ${quote(name)} is the id of a file that has been read already. Leave out the fields that say how to read it, or send the file.`;
    throw requestError('conflicting-options', detail);
  }
  try {
    const staged = file ?? (await intake.stage(Readable.from([Buffer.from(text)])));
    return (await intake.add(FILE_FIELDS[name as FileField], staged, Object.fromEntries(given))).upload.id;
  } catch (error) {
    throw error instanceof FaultlineError ? Object.assign(error, { file: name }) : error;
  }
}

/** The flags that commands share, and how they become the fields of a request. */
import { accessSync, constants, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import { type FaultlineError, inputError } from '../common/errors.ts';
import type { UploadKindName, UploadOptions } from '../jobs/service.ts';
import type { Backend } from './backend.ts';
import { FILE_OF_UPLOAD, inFile } from './exit.ts';
import { addGeneratorFlags, type GeneratorFlags, generatedPatterns } from './generators.ts';
import { each, integer, nonEmpty, number, oneOf, pairs } from './values.ts';

/** The values of those flags that are set, less any others. */
export function pick<Flags extends object, Name extends keyof Flags>(
  flags: Flags,
  ...names: Name[]
): Pick<Flags, Name> {
  return Object.fromEntries(
    names.flatMap((name) => (flags[name] === undefined ? [] : [[name, flags[name]]])),
  ) as Pick<Flags, Name>;
}

/** Throws a user's error unless `path` is a file that can be read. */
export function checkReadable(path: string): void {
  let cause: string | undefined;
  try {
    accessSync(path, constants.R_OK);
    if (statSync(path).isDirectory()) cause = 'This is a directory. Name a file.';
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    cause = code === 'ENOENT' ? 'There is no such file.' : `The file cannot be read (${code}).`;
  }
  if (cause) throw inFile(path, inputError('unreadable', cause));
}

/** Hands a file to the backend, and gives its id. `-` is standard input. */
export async function addFile(
  backend: Backend,
  kind: UploadKindName,
  path: string,
  options?: UploadOptions,
): Promise<string> {
  const name = path === '-' ? 'stdin' : path;
  if (path !== '-') checkReadable(path);
  // A pipe can be read only once, and a backend may need a second look.
  const file =
    path === '-' ? await buffer(process.stdin) : statSync(path).isFile() ? path : await readFile(path);
  try {
    const id = await backend.add(kind, file, options);
    FILE_OF_UPLOAD.set(id, name);
    return id;
  } catch (error) {
    throw (error as FaultlineError).kind === 'failure' ? error : inFile(name, error);
  }
}

export interface NetlistFlags {
  library?: string[];
  top?: string;
  blackBox?: boolean;
  netlistFormat?: string;
}

export function addNetlistFlags(command: Command): Command {
  return command
    .argument('<NETLIST>', 'the netlist, in any of the formats; it may be gzipped')
    .optionsGroup('Netlist:')
    .option('--library <FILE>', 'a cell library; repeat for several, searched in order', each(nonEmpty))
    .option('--top <MODULE>', 'the top module, where the file leaves a choice')
    .option('--black-box', 'give unknown cells outputs of X instead of refusing the netlist')
    .option('--netlist-format <FORMAT>', 'default: told from the content');
}

/** A design's name by its file. */
export const designName = (path: string): string => basename(path).replace(/(?<=.)\.\w+(\.gz)?$/, '');

export async function addNetlist(backend: Backend, path: string, flags: NetlistFlags): Promise<string> {
  const libraries: string[] = [];
  for (const library of flags.library ?? []) libraries.push(await addFile(backend, 'library', library));
  const { top, blackBox, netlistFormat: format } = flags;
  return addFile(backend, 'netlist', path, { name: designName(path), top, blackBox, format, libraries });
}

export interface PatternFlags extends GeneratorFlags {
  patternsFormat?: string;
  clock?: string;
  edge?: 'rising' | 'falling';
  scope?: string;
  mode?: 'scan' | 'sequential';
  hold?: Record<string, string>;
  ignoreOutput?: string[];
  launchOnCapture?: boolean;
}

export function addPatternFlags(command: Command): Command {
  return addGeneratorFlags(command.argument('[PATTERNS]', 'the pattern file').optionsGroup('Patterns:'))
    .option('--patterns-format <FORMAT>', 'default: told from the content')
    .option('--clock <SIGNAL>', 'for a waveform: the signal at whose edges the others are sampled')
    .addOption(
      new Option('--edge <EDGE>', 'for a waveform: the edge of that clock').choices(['rising', 'falling']),
    )
    .option('--scope <INSTANCE>', 'for a waveform: the instance under test, such as tb.dut')
    .addOption(new Option('--mode <MODE>', 'how flip-flops are treated').choices(['scan', 'sequential']))
    .option(
      '--hold <NAME=VALUE>',
      'keep an input at 0, 1 or X; repeat for several',
      pairs(oneOf('0', '1', 'X')),
    )
    .option(
      '--ignore-output <NAME>',
      'look at this observation point in no pattern; repeat for several',
      each(nonEmpty),
    )
    .option('--launch-on-capture', 'for transition faults: clock each pattern twice');
}

/** A request's `patterns`, if any were given, and the fields that say how they are applied. */
export async function addPatterns(
  backend: Backend,
  path: string | undefined,
  flags: PatternFlags,
): Promise<{ patterns?: string | object }> {
  const { clock, edge, scope, patternsFormat: format } = flags;
  let patterns: string | object | undefined = generatedPatterns(flags, path !== undefined);
  if (path !== undefined) patterns = await addFile(backend, 'patterns', path, { format, clock, edge, scope });
  const fields = { ...flags, patterns, ignoreOutputs: flags.ignoreOutput };
  return pick(fields, 'patterns', 'mode', 'hold', 'ignoreOutputs', 'launchOnCapture');
}

export interface SchedulingFlags {
  threads?: number;
  priority?: number;
  label?: Record<string, string>;
  timeoutSeconds?: number;
}

/** They go with the flags of the backend, which has `--threads`. */
export function addSchedulingFlags(command: Command): Command {
  return command
    .option('--timeout-seconds <N>', 'fail if the job runs for longer', number(0.001))
    .option('--priority <N>', 'on a server: higher starts sooner (default: 0)', integer(-100, 100))
    .option('--label <NAME=VALUE>', 'on a server: a label of the job; repeat for several', pairs(String));
}

export function schedulingFields(flags: SchedulingFlags): object {
  return pick({ ...flags, labels: flags.label }, 'threads', 'priority', 'labels', 'timeoutSeconds');
}

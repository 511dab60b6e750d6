import { readFileSync } from 'node:fs';
import { buffer, json } from 'node:stream/consumers';
import { Command, InvalidArgumentError, Option } from 'commander';
import type { BacktraceStep } from '../analysis/diagnosis/backtrace.ts';
import type { Diagnosis } from '../analysis/diagnosis/diagnose.ts';
import type { ModuleDiagnosis } from '../analysis/diagnosis/modules.ts';
import { type FaultlineError, requestError } from '../common/errors.ts';
import { addBackendFlags, type Backend, type BackendFlags, withBackend } from './backend.ts';
import { inFile } from './exit.ts';
import { addFile, addNetlistFlags, addPatternFlags, checkReadable, pick } from './inputs.ts';
import { ALL_ROWS } from './outputs.ts';
import { withProgress } from './progress.ts';
import { type RunFlags, requestOf } from './run.ts';
import { each, integer, nonEmpty } from './values.ts';

interface DiagnoseFlags extends RunFlags, BackendFlags {
  log?: string[];
  lastPattern?: number;
  truncated?: boolean;
  limit?: number;
  nearMatches?: boolean;
  modules?: boolean;
  backtrace?: { pattern: number; output: string };
  job?: string;
}

/** The ways in which a defect file can fail to fit the netlist. */
const OF_DEFECTS = ['unknown-cell', 'unknown-pin', 'missing-output', 'bad-vector'];

function failure(text: string): DiagnoseFlags['backtrace'] {
  const [, pattern, output] = /^(\d{1,15}):(.+)$/.exec(text) ?? [];
  if (!output) throw new InvalidArgumentError('Give a pattern and an output, such as 12:y.');
  return { pattern: Number(pattern), output };
}

export const command = new Command('diagnose').description("find the faults that explain a chip's failures");
addPatternFlags(addNetlistFlags(command))
  .optionsGroup('Failures:')
  .option('--log <FILE>', 'a fail log, as JSON or from a tester; repeat for several chips', each(nonEmpty))
  .option('--last-pattern <N>', 'the test stopped after this pattern', integer(0))
  .option('--truncated', "the tester's memory filled up at the last failure")
  .addOption(
    new Option('--backtrace <PATTERN:OUTPUT>', 'in place of a log: trace one failure back to the inputs')
      .argParser(failure)
      .conflicts(['log', 'modules']),
  )
  .optionsGroup('Suspects (the first choice is the default):')
  .addOption(
    new Option('--fault-model <MODEL>', 'the kind of fault').choices(['stuck-at', 'transition', 'defect']),
  )
  .option('--fault-list <LIST>', 'pins, collapsed, ssbdd, or a file')
  .option('--defects <FILE>', 'the suspects; with --modules, the defects of each cell type')
  .addOption(
    new Option('--modules', 'look for cells that are wrong in any way, with no fault model').conflicts(
      'nearMatches',
    ),
  )
  .addOption(
    new Option('--initial-state <VALUE>', 'in sequential mode: the flip-flops at the start').choices([
      'X',
      '0',
    ]),
  )
  .option(
    '--segment-length <N>',
    'in sequential mode: the patterns between resets (default: all)',
    integer(1),
  )
  .optionsGroup('Result:')
  .option('--limit <N>', 'the most inexact classes or cells (default: 10)', integer(1, 10_000))
  .option('--near-matches', 'list inexact candidates even after exact ones')
  .option('--json', 'print each diagnosis as JSON');
addBackendFlags(command).option(
  '--job <JOB>',
  'on a server: use that job, in place of a netlist and patterns',
);
command.registeredArguments[0].argOptional();

command.action((netlist: string | undefined, patterns: string | undefined, flags: DiagnoseFlags) => {
  const { log: logs = [], backtrace, job, server } = flags;
  if (logs.length === 0 && !backtrace) throw requestError('missing-field', 'Give a fail log, as --log FILE.');
  if (job ? netlist || !server : !netlist)
    throw requestError(
      'conflicting-options',
      'Give either a netlist and its patterns, or --server and --job.',
    );
  for (const log of logs) if (log !== '-') checkReadable(log);
  return withBackend(
    { ...flags, files: [netlist ?? [], patterns ?? [], flags.library ?? []].flat() },
    async (backend) => {
      const id = job ?? (await simulate(backend, netlist as string, patterns, flags));
      if (backtrace) console.log(await traced(backend, id, flags));
      const defects =
        flags.modules && flags.defects ? await addFile(backend, 'defects', flags.defects) : undefined;
      for (const log of logs) {
        const text = await diagnosed(backend, id, log, { ...flags, defects });
        console.log(logs.length > 1 && !flags.json ? `${log}: ${text}` : text);
      }
    },
  );
});

async function simulate(
  backend: Backend,
  netlist: string,
  patterns: string | undefined,
  flags: DiagnoseFlags,
): Promise<string> {
  const request = await requestOf(backend, netlist, patterns, {
    ...flags,
    ...(flags.modules || flags.backtrace ? { defects: undefined } : { detail: 'table' }),
  });
  return (await withProgress((onProgress) => backend.run(request, onProgress))).id;
}

/** `flags.defects` is by now the id of that file. */
async function diagnosed(backend: Backend, job: string, log: string, flags: DiagnoseFlags): Promise<string> {
  const download = flags.modules ? 'jobs/:id/module-diagnoses' : 'jobs/:id/diagnoses';
  const parameters = pick(flags, 'lastPattern', 'truncated', 'limit', 'nearMatches', 'defects');
  const body = log === '-' ? await buffer(process.stdin) : readFileSync(log);
  const answer = await backend
    .download(download, job, parameters, body)
    .then(json, (error: FaultlineError) => {
      const isOfLog =
        (error.kind === 'input' || error.kind === 'request') && !OF_DEFECTS.includes(error.code);
      throw isOfLog ? inFile(log === '-' ? 'stdin' : log, error) : error;
    });
  if (flags.json) return JSON.stringify(answer, null, 2);
  const { diagnosisText, moduleDiagnosisText } = await import('../report/diagnosis-text.ts');
  return flags.modules ? moduleDiagnosisText(answer as ModuleDiagnosis) : diagnosisText(answer as Diagnosis);
}

async function traced(backend: Backend, job: string, flags: DiagnoseFlags): Promise<string> {
  const answer = await backend.download('jobs/:id/backtrace', job, { ...flags.backtrace, limit: ALL_ROWS });
  const page = (await json(answer)) as { visited: number; items: BacktraceStep[] };
  const { backtraceText } = await import('../report/diagnosis-text.ts');
  return flags.json
    ? JSON.stringify(page, null, 2)
    : backtraceText({ visited: page.visited, steps: page.items });
}

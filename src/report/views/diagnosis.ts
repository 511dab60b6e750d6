import { type Backtrace, type BacktraceStep, backtrace } from '../../analysis/diagnosis/backtrace.ts';
import { defectLibrary } from '../../analysis/diagnosis/defect-library.ts';
import { type DiagnoseOptions, diagnose } from '../../analysis/diagnosis/diagnose.ts';
import { checkPattern, pointNamed } from '../../analysis/diagnosis/evidence.ts';
import { diagnoseModules } from '../../analysis/diagnosis/modules.ts';
import { withDictionary } from '../../analysis/dictionary/dictionary.ts';
import { FaultlineError, requestError } from '../../common/errors.ts';
import type { DefectFile } from '../../faults/defects/defect-file.ts';
import type { FailLog } from '../../formats/fail-logs/fail-log.ts';
import { readFailLog } from '../../formats/fail-logs/index.ts';
import { InputFile } from '../../formats/text.ts';
import { Pinout } from '../../patterns/pinout.ts';
import { defineChunks, defineRows, formatNamed, ROW_FILES } from '../download.ts';
import type { Columns, Rows } from '../rows.ts';
import { type GradedJob, type JobContext, lastValue, requireDetail } from './context.ts';

/** A fail log is held in memory, also once it is unpacked. */
export const MAX_LOG_BYTES = 64 << 20;

/** A fail log, and what the caller knows of it beyond the file. */
interface LogOptions extends Pick<FailLog, 'lastPattern' | 'truncated'> {
  body: Uint8Array;
}

export const BACKTRACE_CSV: Columns<BacktraceStep> = {
  columns: ['index', 'site', 'type', 'block', 'parent', 'sufficient'],
};

const JSON_ONLY = [formatNamed(ROW_FILES, 'json')];
const knownBacktrace = lastValue<Backtrace>();

function logOf({ body, lastPattern, truncated }: LogOptions): FailLog {
  if (body.length === 0) throw requestError('missing-field', 'The fail log is empty. Send one as the body.');
  const log = readFailLog(new InputFile(body, { maxBytes: MAX_LOG_BYTES }));
  return { ...log, lastPattern: lastPattern ?? log.lastPattern, truncated: truncated ?? log.truncated };
}

function requireScan({ request }: GradedJob, what: string): void {
  if (request.mode !== 'sequential') return;
  const detail = `${what} looks at one pattern at a time, so it needs a job in mode "scan". Diagnose faults instead.`;
  throw new FaultlineError({ kind: 'conflict', code: 'unsupported', detail });
}

export const diagnosis = defineChunks(
  import.meta.url,
  'diagnosis',
  JSON_ONLY,
  ({ job, crew }: JobContext, options: LogOptions & DiagnoseOptions) => {
    requireDetail(job, 'table', 'dictionary');
    const log = logOf(options);
    const answer = withDictionary(job, crew, (dictionary) => diagnose(dictionary, log, options));
    const { after } = job.request;
    if (after)
      answer.warnings.push(
        `The faults that job ${after} detected are no suspects. Use a job without "after" for all.`,
      );
    return { content: JSON.stringify(answer) };
  },
);

export const moduleDiagnosis = defineChunks(
  import.meta.url,
  'modules',
  JSON_ONLY,
  ({ job, upload, crew }: JobContext & { upload?: DefectFile }, options: LogOptions & { limit?: number }) => {
    requireScan(job, 'Module diagnosis');
    const defectsOf = upload && defectLibrary(job.design.netlist, upload);
    return {
      content: JSON.stringify(
        diagnoseModules(job, logOf(options), { limit: options.limit, defectsOf }, crew),
      ),
    };
  },
);

export const backtraceRows = defineRows(
  import.meta.url,
  'backtrace',
  (
    { job, crew }: JobContext,
    { pattern, output }: { pattern: number; output: string },
  ): Rows<BacktraceStep> => {
    requireScan(job, 'A backtrace');
    const { steps, visited } = knownBacktrace(job, `${pattern} ${output}`, () => {
      checkPattern(job.stimulus, pattern);
      return backtrace(job, pattern, pointNamed(new Pinout(job.design.netlist, false), output), crew);
    });
    return { ...BACKTRACE_CSV, total: steps.length, at: (position) => steps[position], extra: { visited } };
  },
);

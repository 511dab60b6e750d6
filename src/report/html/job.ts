import type { GradeOptions } from '../../analysis/grading/options.ts';
import type { GradeResult } from '../../analysis/grading/summary.ts';
import type { AnalysedJob } from '../views/analysed-job.ts';
import { absent, html, type Markup } from './markup.ts';

/** A graded job of any kind, as the report reads it. */
export interface ReportedJob extends AnalysedJob {
  id: string;
  request: AnalysedJob['request'] & Pick<GradeOptions, 'nDetect'>;
  result: GradeResult;
}

/** Says that the job kept no `what`, and which `detail` does. */
export function notKept(
  { request: { kind = 'simulate' } }: ReportedJob,
  what: string,
  detail: string,
): Markup {
  const remedy = kind === 'simulate' ? 'Run it' : 'Grade its patterns in a simulate job';
  return absent(
    html`This job kept no ${what}. ${remedy} with <code>"detail": "${detail}"</code> or <code>--detail ${detail}</code>.`,
  );
}
